"""Whether a row of a proof follows from the definition of the alpha-neighbour cost."""

from dataclasses import dataclass

import numpy as np

from kernels.model import Distances, Ints, Longs


@dataclass(frozen=True)
class NeighbourCheck:
    alpha: int
    exempting: Ints

    def row_holds(self, distances: Distances, radius: int, client: int, left: Longs, right: int) -> bool:
        """Whether no entry is negative, and the exempting site and any alpha sites in reach meet the row."""
        own = self.exempting[client]
        if left.min() < 0 or (own >= 0 and left[own] < right):
            return False
        lightest = np.sort(left[distances.by_client[client] <= radius])[: self.alpha]
        return bool(len(lightest) < self.alpha or lightest.sum() >= right)

    def covering_holds(
        self, distances: Distances, clients: Longs, radii: Longs, inner: Longs, outer: Longs
    ) -> bool:
        """Whether alpha centers within the radius meet each row, and so does the exempting site alone."""
        owners = zip(clients.tolist(), self.exempting[clients].tolist(), inner.tolist(), strict=True)
        return bool(((outer if self.alpha > 1 else inner) >= radii).all()) and all(
            own < 0 or distances.by_client[client, own] <= limit for client, own, limit in owners
        )
