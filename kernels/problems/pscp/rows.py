"""The prover's rows for the p-second center problem.

Two sites serve a client when their distances sum to the radius R or less. The least weightings that give
every such pair 2 are of two families, so one scan over the sites by distance finds the most violated:

- a band from t: 2 for the sites nearer than t, and 1 for those from t to R - t;
- a star around a site at distance t: 2 for every other site within R - t.
"""

import numpy as np

from kernels.jit import allocating_kernel, inlined
from kernels.model import Coefficients, Distances, Floats, Ints, Longs, Point
from kernels.problems.rows_sums import sum_covering
from kernels.prover.point import nearest_first

_BAND = -1

covering = sum_covering(2)


@allocating_kernel
def shortfalls(distances: Distances, radii: Longs, point: Point, clients: Ints) -> Floats:
    """For each of `clients`, by how much the point misses its most violated row."""
    missing, order = np.empty(len(clients)), np.empty(len(point.sites), np.int32)
    for slot, client in enumerate(clients):
        to_site, near, radius = distances.by_client[client], 0.0, radii[client]
        for index, site in enumerate(point.sites):
            near += point.shares[index] * (to_site[site] <= radius // 2)
        missing[slot] = 0 if near >= 2 else 2 - _lightest(to_site, radius, point, order)[0]
    return missing


@allocating_kernel
def row(distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
    """The left and right side of that row."""
    to_site = distances.by_client[client]
    _, start, hub = _lightest(to_site, radius, point, np.empty(len(point.sites), np.int32))
    coefficients = np.empty(len(to_site), np.int8)
    for site, distance in enumerate(to_site):
        if hub != _BAND:
            coefficients[site] = 2 if distance <= radius - start and site != hub else 0
        else:
            coefficients[site] = 2 if distance < start else distance <= radius - start
    return coefficients, 2


@inlined
def _lightest(to_site: Ints, radius: int, point: Point, order: Ints) -> tuple[float, int, int]:
    """The least left side of a row, with that row's t and the hub of its star, or `_BAND`."""
    count = nearest_first(to_site, point, radius, order)
    within = 0.0  # the shares within R - t
    for slot in range(count):
        within += point.shares[order[slot]]
    nearer, last = 0.0, count - 1
    least, start, hub = np.inf, 0, _BAND
    for slot in range(count):
        site, share = point.sites[order[slot]], point.shares[order[slot]]
        distance = to_site[site]
        if 2 * distance > radius:
            break
        while to_site[point.sites[order[last]]] > radius - distance:
            within -= point.shares[order[last]]
            last -= 1
        if nearer + within < least:
            least, start, hub = nearer + within, distance, _BAND
        if 2 * (within - share) < least:
            least, start, hub = 2 * (within - share), distance, site
        nearer += share
    if 2 * nearer <= least:
        return 2 * nearer, radius // 2 + 1, _BAND
    return least, start, hub
