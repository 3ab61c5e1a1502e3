"""Ever larger samples of the clients or sites. Most work is done on the first, and checked on the others."""

from collections.abc import Iterable

import numpy as np

from kernels.model import Case, Distances, Ints
from kernels.model.objective import assign
from kernels.model.on_demand import Indices
from kernels.model.sampling import core_case, spread, worst_off

_FIRST, _FIRST_PER_CENTER, _GROWTH = 6000, 80, 12


def pool_sizes(p: int) -> tuple[int, ...]:
    first = max(_FIRST, _FIRST_PER_CENTER * p)
    return first, _GROWTH * first


def landmark_lines(distances: Distances, landmarks: Indices) -> tuple[Ints, Ints]:
    """The distances to a few sites from all sites, and from all clients. They serve as coordinates."""
    return distances.between[:, landmarks].T, distances.by_site[landmarks]


class Pools(list[Indices]):
    """Each is sorted and even by area, and the last is all of `places`."""

    def __init__(self, lines: Ints, places: Indices, sizes: Iterable[int], rng: np.random.Generator) -> None:
        super().__init__()
        for size in (size for size in sizes if 2 * size < len(places)):
            even = spread(lines[:3], places, size, rng)
            # One remote place can make the grid so coarse that few of its cells are taken.
            more = rng.choice(places, size // 3 if len(even) < size // 3 else 0, replace=False)
            self.append(np.union1d(even, more))
        self.append(places)

    def keep(self, level: int, places: Indices) -> None:
        """Add places that were found in one pool to the smaller ones."""
        self[:level] = [np.union1d(pool, places) for pool in self[:level]]


def worst_in_pools(
    case: Case, pools: Pools, centers: Indices, radius: int, enough: int
) -> tuple[int, bool, Indices]:
    """Evaluate the centers on one pool of clients after another, until their value is above `enough`.

    Returns that value, whether it is of the last pool, and a few clients that cost more than `radius`.
    """
    own = np.arange(len(centers))
    for level, pool in enumerate(pools):
        costs = assign(sample := core_case(case, pool, centers), own).cost
        if (value := int(costs.max())) > enough or level == len(pools) - 1:
            break
    worst = pool[worst_off(sample, own, costs, radius)]
    pools.keep(level, worst)
    return value, level == len(pools) - 1, worst
