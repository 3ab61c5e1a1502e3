"""Whether a case has a solution within one given radius."""

from kernels.model import Case
from kernels.model.on_demand import is_on_demand
from kernels.prover import uses_covering_rows
from kernels.prover.core.exact import Core, Decision, has_exact_core
from kernels.prover.core.relaxation import Relaxation
from kernels.prover.core.rows import rows_hold
from kernels.prover.tree import Tree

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
    if not has_exact_core(case):
        return None
    return (yield from Core(case, relaxation).decide(radius, centers))
