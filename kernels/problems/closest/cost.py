"""The definition of the sum of the distances to the alpha nearest centers, and its Property 2 bound."""

from dataclasses import dataclass

from kernels.model import Distances, Ints, Longs
from kernels.model.nearest import least_distances, nearest_centers, total_length


@dataclass(frozen=True)
class ClosestCost:
    alpha: int

    def assign(self, distances: Distances, centers: Ints) -> tuple[Ints, Longs]:
        """Each client's `alpha` centers, nearest first, and its cost."""
        nearest, legs = nearest_centers(distances, centers, self.alpha)
        return nearest, total_length(legs)

    def least_costs(self, distances: Distances) -> Longs:
        """What each client would cost with its `alpha` nearest sites open."""
        return total_length(least_distances(distances, self.alpha))
