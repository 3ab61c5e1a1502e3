"""The definition of the distance to the alpha-th nearest center, and its Property 2 bound."""

from dataclasses import dataclass

import numpy as np

from kernels.model import Distances, Ints
from kernels.model.nearest import least_distances, nearest_centers


@dataclass(frozen=True)
class NeighbourCost:
    alpha: int
    exempting: Ints
    count_centers: bool

    def assign(self, distances: Distances, centers: Ints) -> tuple[Ints, Ints]:
        """Each client's `alpha` centers and its cost. One whose exempting site is open has that alone."""
        nearest, lengths = nearest_centers(distances, centers, self.alpha)
        exempt = np.isin(self.exempting, centers)
        nearest[exempt] = -1
        nearest[exempt, 0] = self.exempting[exempt]
        return nearest, np.where(exempt, 0, lengths[:, -1])

    def least_costs(self, distances: Distances) -> Ints:
        """What each client would cost with its `alpha` nearest sites open; 0 if it might be exempt."""
        if self.count_centers:
            return least_distances(distances, self.alpha)[:, -1]
        return np.zeros(distances.clients, np.int32)
