"""The value of a solution, and the Property 2 bound, for any problem.

These are plain NumPy and share no code with the searches, whose results they check.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kernels.model import MAX_DISTANCE, Case, Distances, Ints, Longs, Problem, Solution
from kernels.model.case import Costs, unserved_cost
from kernels.model.on_demand import is_on_demand


class Assignment(NamedTuple):
    """Who serves each client, and at what cost."""

    centers: Ints
    """(clients, least_p): the centers that a client relies on, in order of use, then -1 if it needs fewer."""
    cost: Longs
    """(clients,): multiplied by the client's weight, or `Case.unserved`."""

    @property
    def first(self) -> Ints:
        return self.centers[:, 0]

    @property
    def backup(self) -> Ints:
        """Each client's second center, or -1."""
        return self.centers[:, 1] if self.centers.shape[1] > 1 else np.full_like(self.first, -1)


def assign(case: Case, centers: Iterable[int]) -> Assignment:
    """Serve every client from `centers`."""
    relied_on, costs = case.problem.definition(case).assign(case.distances, np.fromiter(centers, np.int32))
    return Assignment(relied_on, _weighted(case.problem, case.weights, costs))


def _weighted(problem: Problem, weights: Longs | None, costs: Costs) -> Longs:
    factors = np.int64(1) if weights is None else weights
    unserved = (costs > problem.legs * MAX_DISTANCE) & (factors > 0)
    return np.where(unserved, unserved_cost(problem, weights is not None), costs.astype(np.int64) * factors)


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


def least_costs(problem: Problem, distances: Distances, weights: Longs | None = None) -> Longs:
    """What each client would cost with the sites that suit it best; `Case.unserved` if none serve it.

    Distances on demand are too many to look through, and give 0.
    """
    if is_on_demand(distances):
        return np.zeros(distances.clients, np.int64)
    definition = problem.definition(Case(problem, distances, problem.least_p))
    return _weighted(problem, weights, definition.least_costs(distances))


def property2_bound(problem: Problem, distances: Distances, weights: Longs | None = None) -> int:
    """A lower bound for every p: no client can cost less than it would with the sites that suit it best."""
    return int(least_costs(problem, distances, weights).max())
