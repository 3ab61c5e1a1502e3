"""How the cost of the `weighted` search grows with the size of the instance."""

import tracemalloc
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.spatial.distance import cdist

from kernels.model import Case, Distances, frozen
from kernels.model.blocks import row_blocks
from kernels.problems import PROBLEMS
from kernels.search import new_search, warm_up

SIZES = (2_500, 5_000, 10_000, 25_000)
_CENTERS = (10, 100, 1_000)
_SLICE = 0.02


def uniform_points(n: int) -> Distances:
    """Random points in a square. The matrix takes 4 n^2 bytes: 2.5 GB at n = 25,000."""
    points = np.random.default_rng(n).uniform(0, 100_000, (n, 2))
    matrix = np.empty((n, n), np.int32)
    for rows in row_blocks(n, n):
        matrix[rows] = cdist(points[rows], points).round()
    return Distances(*[frozen(matrix)] * 3)


def _megabytes(case: Case) -> float:
    """The most that setting up allocates, which is all that a search ever does."""
    tracemalloc.start()
    new_search(case, "weighted", 0)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 2**20


def _measure(case: Case, seconds: float) -> str:
    search = new_search(case, "weighted", 0)
    set_up, overrun = search.elapsed, 0.0
    while (began := search.elapsed) < set_up + seconds:
        search.run(_SLICE)
        overrun = max(overrun, search.elapsed - began - _SLICE)
    step = (search.elapsed - set_up) / max(1, search.iterations)
    return f"{1e3 * set_up:>11.1f}{1e6 * step:>10.1f}{1e3 * overrun:>12.1f}{_megabytes(case):>11.1f}"


def scaling_report(seconds: float, sizes: Sequence[int] = SIZES) -> Iterator[str]:
    """Per case: the set-up, the mean step, the longest overrun of a slice, and the private memory."""
    yield "problem       n      p  set-up ms   step us  overrun ms  memory MB"
    for problem in PROBLEMS:
        warm_up(PROBLEMS[problem], "weighted")
    for n in sizes:
        distances = uniform_points(n)
        for problem in PROBLEMS:
            for p in _CENTERS:
                yield f"{problem:<7}{n:>8}{p:>7}{_measure(Case(PROBLEMS[problem], distances, p), seconds)}"
