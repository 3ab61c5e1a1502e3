"""Whether a case has a solution within one given radius."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import TypeAlias

from kernels.certificates.certificate import Certificate
from kernels.model import Case, Solution
from kernels.model.objective import evaluate
from kernels.model.on_demand import is_on_demand
from kernels.prover import uses_covering_rows
from kernels.prover.core.exact import close_gap
from kernels.prover.core.relaxation import Relaxation
from kernels.prover.core.rows import rows_hold
from kernels.prover.tree import Tree

Decision: TypeAlias = Generator[None, None, Solution | Certificate | None]

_ROUNDS = 60


def decide(case: Case, radius: int, centers: tuple[int, ...]) -> Decision:
    """A solution, a proof that there is none, or None if it cannot tell. It yields whenever it can pause.

    `centers` are any good ones, from which the work on a large case starts.
    """
    if uses_covering_rows(case) and (answer := (yield from _decide_on_core(case, radius, centers))):
        return answer
    if is_on_demand(case.distances):
        return None
    tree = Tree(case, radius)
    for _ in tree.steps():
        if tree.solution:
            break
        yield
    return tree.solution or (None if tree.stack else tree.certificate())


def _decide_on_core(case: Case, radius: int, centers: tuple[int, ...]) -> Decision:
    relaxation = Relaxation(case, centers)
    if certificate := (yield from relaxation.refute(radius, _ROUNDS)):
        return certificate if rows_hold(case, radius, certificate.balls) else None
    if case.problem.name != "pcp":
        return None
    goal = _Goal(case, Solution(radius + 1, centers))
    clients = relaxation.rows.members[relaxation.rows.values > 0]
    clients = clients if len(clients) else relaxation.clients[:1]
    certificate = yield from close_gap(case, goal, radius, clients, relaxation.site_pools)
    return goal.incumbent if goal.incumbent.value <= radius else certificate


@dataclass
class _Goal:
    """An `Exchange` whose incumbent claims one unit more than the radius, so that any find is within it."""

    case: Case
    incumbent: Solution

    def found(self, centers: tuple[int, ...]) -> None:
        self.incumbent = min(self.incumbent, evaluate(self.case, centers))

    def poll(self) -> bool:
        return True

    def bounded(self, certificate: Certificate) -> None:
        pass
