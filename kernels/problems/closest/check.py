"""Whether a row of a proof follows from the definition of the sum over the alpha nearest centers."""

from dataclasses import dataclass

import numpy as np

from kernels.model import UNREACHABLE, Distances, Longs


@dataclass(frozen=True)
class ClosestCheck:
    alpha: int

    def row_holds(self, distances: Distances, radius: int, client: int, left: Longs, right: int) -> bool:
        """Whether no entry is negative, and any alpha sites that would serve the client meet the row.

        This is a knapsack. `least[k, v]` is the least sum of distances of k sites whose entries sum to v,
        for v < right. Of the sites with the same entry, only the alpha nearest can matter.
        """
        to_site = distances.by_client[client]
        if left.min() < 0 or right <= 0:
            return bool(left.min() >= 0)
        least = np.full((self.alpha + 1, right), radius + 1, np.int64)
        least[0, 0] = 0
        usable = (to_site < UNREACHABLE) & (left < right)
        for entry in np.unique(left[usable]).tolist():
            for distance in np.sort(to_site[usable & (left == entry)])[: self.alpha].tolist():
                least[1:, entry:] = np.minimum(least[1:, entry:], least[:-1, : right - entry] + distance)
        return bool(least[self.alpha].min() > radius)

    def covering_holds(
        self, distances: Distances, clients: Longs, radii: Longs, inner: Longs, outer: Longs
    ) -> bool:
        """Whether a client costs too much with no center within inner, and its last one beyond outer."""
        last = outer if self.alpha > 1 else inner
        return bool(((self.alpha - 1) * (inner + 1) + last + 1 > radii).all())
