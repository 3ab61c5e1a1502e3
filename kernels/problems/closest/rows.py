"""The prover's rows for the sum over the alpha nearest centers.

If k sites have distances d that sum to R or less, then sum(max(t - d, 0)) >= k * t - R for every threshold t.
Scaling that and rounding up (Chvatal-Gomory) gives, for k * t > R and any right side r > 1, a row in which a
site nearer than t has the entry ceil((t - d) * (r - 1) / (k * t - R - 1)), capped at r.

At first k is alpha. A site at a distance d <= R / k may be left out of the row: the other sites must then
hold k - 1 centers within R - d. Leaving out the most open such site, again and again, ends in a violated
row whenever a whole choice of centers fails the client.
"""

from dataclasses import dataclass

import numpy as np

from kernels.jit import allocating_kernel, inlined
from kernels.model import MAX_DISTANCE, Coefficients, Distances, Floats, Ints, Longs, Point
from kernels.model.covering import Covering
from kernels.problems.rows_sums import sum_covering
from kernels.prover.point import nearest_first

_LARGEST_RIGHT = 6


@dataclass(frozen=True)
class ClosestRows:
    alpha: int

    @property
    def covering(self) -> Covering:
        return sum_covering(self.alpha)

    def shortfalls(self, distances: Distances, radii: Longs, point: Point, clients: Ints) -> Floats:
        return _shortfalls(distances.by_client, radii, self.alpha, point, clients)

    def row(self, distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
        return _row(distances.by_client[client], radius, self.alpha, point)


@allocating_kernel
def _shortfalls(by_client: Ints, radii: Longs, alpha: int, point: Point, clients: Ints) -> Floats:
    missing, order, dropped = (
        np.zeros(len(clients)),
        np.empty(len(point.sites), np.int32),
        np.empty(alpha, np.int32),
    )
    for index, client in enumerate(clients):
        to_site, near = by_client[client], 0.0
        mean = min(radii[client] // alpha, MAX_DISTANCE)
        for place, site in enumerate(point.sites):
            near += point.shares[place] * (to_site[site] <= mean)
        if near < alpha:
            missing[index] = _most_violated(to_site, radii[client], point, order, dropped)[0]
    return missing


@allocating_kernel
def _row(to_site: Ints, radius: int, alpha: int, point: Point) -> tuple[Coefficients, int]:
    dropped, left = np.empty(alpha, np.int32), np.empty(len(to_site), np.int8)
    order = np.empty(len(point.sites), np.int32)
    _, count, threshold, excess, right = _most_violated(to_site, radius, point, order, dropped)
    for site in range(len(left)):
        left[site] = _entry(to_site[site], threshold, excess, right)
    for site in dropped[:count]:
        left[site] = 0
    return left, right


@inlined
def _entry(distance: int, threshold: int, excess: int, right: int) -> int:
    """`excess` is k * t - R - 1. At 0, the row says that some center is nearer than the threshold."""
    if distance >= min(threshold, MAX_DISTANCE + 1):
        return 0
    return min(right, ((threshold - distance) * (right - 1) - 1) // excess + 1) if excess else right


@inlined
def _most_violated(
    to_site: Ints, radius: int, point: Point, order: Ints, dropped: Ints
) -> tuple[float, int, int, int, int]:
    """The shortfall at a right side of 2; then how many sites the row leaves out, its t, excess and r."""
    count, worst = nearest_first(to_site, point, min(radius, MAX_DISTANCE), order), (0.0, 0, 0, 0, 2)
    for left_out in range(len(dropped)):
        needed, nearer, most_open = len(dropped) - left_out, 0.0, -1
        mean, place = radius // needed, 0
        while place < count and to_site[point.sites[order[place]]] <= mean:
            if most_open < 0 or point.shares[order[place]] > point.shares[order[most_open]]:
                most_open = place
            nearer, place = nearer + point.shares[order[place]], place + 1
        if 2 * (1 - nearer) > worst[0] + 1e-9:
            worst = 2 * (1 - nearer), left_out, mean + 1, 0, 2
        previous = -1
        while needed > 1 and place <= count and nearer < needed:
            threshold = (
                min(to_site[point.sites[order[place]]] + 0, radius + 1) if place < count else radius + 1
            )
            excess = needed * threshold - radius - 1
            for right in range(2, max(_LARGEST_RIGHT, needed) + 1 if threshold != previous else 0):
                total = 0.0
                for index in order[:place]:
                    total += point.shares[index] * _entry(
                        to_site[point.sites[index]], threshold, excess, right
                    )
                if 2 * (1 - total / right) > worst[0] + 1e-9:
                    worst = 2 * (1 - total / right), left_out, threshold, excess, right
            nearer += point.shares[order[place]] if place < count else 0.0
            previous, place = threshold, place + 1
        if most_open < 0:
            break
        dropped[left_out], count = point.sites[order[most_open]], count - 1
        radius -= to_site[dropped[left_out]]
        for place in range(most_open, count):
            order[place] = order[place + 1]
    return worst
