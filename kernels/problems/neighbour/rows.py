"""The prover's rows for the alpha-neighbour problem.

Take any k < alpha sites out of those within the client's radius. Then alpha - k of the rest are open, or
else the client's own site is: sum(x[rest]) + (alpha - k) * x[own] >= alpha - k. For each k, the most violated
of these rows leaves out the k sites that are most open.
"""

from dataclasses import dataclass

import numpy as np

from kernels.jit import allocating_kernel, inlined
from kernels.model import Coefficients, Distances, Floats, Ints, Longs, Point
from kernels.model.covering import Covering


@dataclass(frozen=True)
class NeighbourRows:
    alpha: int
    exempting: Ints

    def shortfalls(self, distances: Distances, radii: Longs, point: Point, clients: Ints) -> Floats:
        return _shortfalls(distances.by_client, radii, self.exempting, self.alpha, point, clients)

    def row(self, distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
        own = int(self.exempting[client])
        return _row(distances.by_client[client], radius, own, self.alpha, point)

    @property
    def covering(self) -> Covering:
        """The inner radius is 0, to hold the client's own site."""

        def holds(distances: Distances, clients: Longs, radii: Longs, inner: Longs, outer: Longs) -> bool:
            own = self.exempting[clients]
            return bool(((own < 0) | (distances.by_client[clients[:, None], own].diagonal() <= inner)).all())

        return Covering(self._covering_radii, holds=holds)

    def _covering_radii(self, radii: Longs, shapes: Longs) -> tuple[Longs, Longs]:
        if self.alpha == 1:
            return radii, radii
        return np.full_like(radii, 0 if self.exempting.max() >= 0 else -1), radii


@allocating_kernel
def _shortfalls(by_client: Ints, radii: Longs, own: Ints, alpha: int, point: Point, clients: Ints) -> Floats:
    missing, shares, dropped = np.empty(len(clients)), np.empty(len(point.sites)), np.empty(alpha, np.int32)
    for index, client in enumerate(clients):
        missing[index] = _most_violated(
            by_client[client], radii[client], own[client] + 0, point, shares, dropped
        )[0]
    return missing


@allocating_kernel
def _row(to_site: Ints, radius: int, own: int, alpha: int, point: Point) -> tuple[Coefficients, int]:
    dropped, left = np.empty(alpha, np.int32), np.empty(len(to_site), np.int8)
    count = _most_violated(to_site, radius, own, point, np.empty(len(point.sites)), dropped)[1]
    scale = 2 if count == alpha - 1 else 1  # The prover expects a right side of at least 2.
    for site in range(len(left)):
        left[site] = scale * (to_site[site] <= radius)
    for site in dropped[:count]:
        left[site] = 0
    if own >= 0:
        left[own] = scale * (alpha - count)
    return left, scale * (alpha - count)


@inlined
def _most_violated(
    to_site: Ints, radius: int, own: int, point: Point, shares: Floats, dropped: Ints
) -> tuple[float, int]:
    """The most violated row's shortfall, at a right side of 2, and how many of `dropped` it leaves out."""
    alpha, total, own_share = len(dropped), 0.0, 0.0
    for index, site in enumerate(point.sites):
        shares[index] = point.shares[index] * ((to_site[site] <= radius) & (site != own))
        total += shares[index]
        own_share += point.shares[index] * (site == own)
    worst, worst_count = 0.0, 0
    for count in range(alpha if total < alpha else 0):
        missing = 2 * (1 - own_share - total / (alpha - count))
        if missing > worst + 1e-9:
            worst, worst_count = missing, count
        if total < 1e-9:
            break
        largest = 0
        for index in range(len(shares)):
            largest = index if shares[index] > shares[largest] else largest
        dropped[count], total, shares[largest] = point.sites[largest], total - shares[largest], 0.0
    return worst, worst_count
