"""A fractional choice of centers, as the problems' separators take it."""

import numpy as np

from kernels.jit import inlined
from kernels.model import Floats, Ints, Point

TOLERANCE = 1e-4


def point_of(x: Floats) -> Point:
    sites = np.flatnonzero(x > TOLERANCE).astype(np.int32)
    return Point(sites, x[sites])


@inlined
def nearest_first(to_site: Ints, point: Point, limit: int, order: Ints) -> int:
    """Fill `order` with the indices into `point` of the sites within `limit`, and return their number."""
    count = 0
    for index, site in enumerate(point.sites):
        order[count] = index
        count += to_site[site] <= limit
    for gap in (121, 23, 5, 1):  # Shell sort: in place, and quick on the usual handful
        for end in range(gap, count):
            index, slot = order[end], end
            distance = to_site[point.sites[index]]
            while slot >= gap and to_site[point.sites[order[slot - gap]]] > distance:
                order[slot] = order[slot - gap]
                slot -= gap
            order[slot] = index
    return count
