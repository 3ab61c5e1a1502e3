"""The value of a solution, and the Property 2 bound, for any problem.

These are plain NumPy and share no code with the searches, whose results they check.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kernels.model import UNREACHABLE, Case, Distances, Ints, Problem, Solution


class Assignment(NamedTuple):
    """Per client: its first center, its backup (-1 if the problem has none) and its cost."""

    first: Ints
    backup: Ints
    cost: Ints


def assign(case: Case, centers: Iterable[int]) -> Assignment:
    """Serve every client from `centers`."""
    first, backup, cost = case.problem.assign(case.distances, np.fromiter(centers, np.int32))
    return Assignment(first, backup, np.minimum(cost, UNREACHABLE))


def evaluate(case: Case, centers: Iterable[int]) -> Solution:
    """The solution that opens `centers`. Raises `ValueError` unless they are a valid choice for the case."""
    chosen = tuple(sorted(map(int, centers)))
    if len(chosen) != case.p or len(set(chosen)) != case.p:
        raise ValueError(f"a solution needs {case.p} different centers")
    if chosen[0] < 0 or chosen[-1] >= case.distances.sites:
        raise ValueError("a center is not a site")
    if not set(chosen).issuperset(case.fixed):
        raise ValueError("a fixed site is not a center")
    return Solution(int(assign(case, chosen).cost.max()), chosen)


def least_costs(problem: Problem, distances: Distances) -> Ints:
    """What each client would cost with the sites that suit it best; `UNREACHABLE` if none serve it."""
    return np.minimum(problem.least_costs(distances), UNREACHABLE)


def property2_bound(problem: Problem, distances: Distances) -> int:
    """A lower bound for every p: no client can cost less than it would with the sites that suit it best."""
    return int(least_costs(problem, distances).max())
