"""A first-order method for: minimise sum(x), subject to A x >= k and least <= x <= 1.

The sites are in an order that keeps neighbours together, so a covering row is a few runs of equal entries.
A is stored as its differences D[r, j] = A[r, j] - A[r, j - 1], which are 0 inside a run. Then A x is D times
the sums of x from each site on, and y A is the running sum of y D.
"""

import numpy as np

from kernels.jit import allocating_kernel, unsigned
from kernels.model import Case, Floats, Ints, Longs, frozen
from kernels.model.blocks import row_blocks
from kernels.model.covering import covering_count
from kernels.model.on_demand import Indices
from kernels.model.sampling import block
from kernels.prover.core.rows import row_radii

_RESTARTS, _STEPS = 2, 120
_SITES_LEAD = 10
"""The steps of x are this much longer, and those of y shorter. Multipliers that move slowly stay good for the
sites that are not in the problem."""
_MAX_MULTIPLIER = 1.5
"""Without a limit, that of a row which none of the chosen sites meets would grow for ever."""


def solve(case: Case, radius: int, rows: Indices, sites: Indices, x: Floats, y: Floats) -> None:
    """Move the shares `x` of the sites and the multipliers `y` of the rows toward an optimum."""
    count, (clients, inner, outer) = covering_count(case.problem), row_radii(case, radius, rows)
    parts = []
    for some in row_blocks(len(rows), len(sites)):
        distances = frozen(block(case.distances.by_client, clients[some], sites))
        ends, *entries = _differences(distances, inner[some], outer[some], count)
        parts.append((np.diff(ends, prepend=0), *entries))
    sizes, columns, steps = map(np.concatenate, zip(*parts, strict=True))
    least = np.isin(sites, case.fixed).astype(float)
    starts = np.append(0, sizes.cumsum())
    row_sums, site_sums = np.zeros(len(rows)), np.bincount(columns, steps, len(sites)).cumsum()
    np.add.at(row_sums, np.arange(len(rows)).repeat(sizes), steps * (len(sites) - columns.astype(float)))
    site_steps, row_steps = _SITES_LEAD / site_sums.clip(1), 1 / _SITES_LEAD / row_sums.clip(1)
    for _ in range(_RESTARTS):
        _iterate(starts, columns, steps, count, least, site_steps, row_steps, _STEPS, x, y)


@allocating_kernel
def _differences(distances: Ints, inner: Longs, outer: Longs, count: int) -> tuple[Longs, Ints, Ints]:
    """Per row where its nonzero differences end, and for each of those its site and its value."""
    ends, entries = np.empty(len(distances), np.int64), np.zeros(distances.shape[1] + 1, np.int32)
    columns, steps = np.empty(distances.size + 1, np.int32), np.empty(distances.size + 1, np.int32)
    size = np.uint32(0)
    for row in range(len(distances)):
        line, near, far = distances[row], np.int32(inner[row]), np.int32(outer[row])
        for site in range(len(line)):
            entries[site + 1] = (count - 1 if line[site] <= near else 0) + (line[site] <= far)
        for site in range(len(line)):
            columns[size], steps[size] = site, entries[site + 1] - entries[site]
            size = np.uint32(size + (entries[site + 1] != entries[site]))
        ends[row] = size
    return ends, columns[:size].copy(), steps[:size].copy()


@allocating_kernel
def _iterate(
    starts: Longs,
    columns: Ints,
    steps: Ints,
    count: int,
    least: Floats,
    site_steps: Floats,
    row_steps: Floats,
    iterations: int,
    x: Floats,
    y: Floats,
) -> None:
    """Primal-dual hybrid gradient steps, with the diagonal step sizes of Pock and Chambolle (2011).

    The iterates circle the optimum, so it ends at their mean.
    """
    x_sum, y_sum = np.zeros(len(x)), np.zeros(len(y))
    price_steps, ahead = np.zeros(len(x)), np.empty(len(x))
    for site in range(len(x)):
        ahead[site] = x[site]
    for _ in range(iterations):
        total = 0.0
        for site in range(len(x) - 1, -1, -1):
            total += ahead[site]
            ahead[site], price_steps[site] = total, 0
        for row in range(len(y)):
            left = 0.0
            for at in range(starts[row], starts[row + 1]):
                left += steps[unsigned(at)] * ahead[unsigned(columns[unsigned(at)])]
            y[row] = weight = min(max(y[row] + row_steps[row] * (count - left), 0.0), _MAX_MULTIPLIER)
            y_sum[row] += weight
            for at in range(starts[row], starts[row + 1] if weight else 0):
                price_steps[unsigned(columns[unsigned(at)])] += steps[unsigned(at)] * weight
        price = 0.0
        for site in range(len(x)):
            price += price_steps[site]
            moved = min(max(x[site] + site_steps[site] * (price - 1), least[site]), 1.0)
            ahead[site], x[site] = 2 * moved - x[site], moved
            x_sum[site] += moved
    for site in range(len(x)):
        x[site] = x_sum[site] / iterations
    for row in range(len(y)):
        y[row] = y_sum[row] / iterations
