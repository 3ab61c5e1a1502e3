"""The prover: lower bounds and optimality proofs by branch and cut. `docs/proofs.md` has the mathematics.

Importing this package loads neither numba nor HiGHS.
"""

from functools import cache
from typing import Protocol

from kernels.certificates.certificate import Certificate
from kernels.model import Case, Problem, Solution, make_distances


class Exchange(Protocol):
    """What the prover asks of its caller. Every call is made on the thread that called `prove`."""

    @property
    def incumbent(self) -> Solution:
        """The best solution known. It may improve at any poll, and its value may be `UNREACHABLE`."""

    def poll(self) -> bool:
        """Whether to go on. Called about every 50 ms; the caller may spend time in it."""

    def found(self, centers: tuple[int, ...]) -> None:
        """Take a solution that is better than the incumbent."""

    def bounded(self, certificate: Certificate) -> None:
        """Take the proof of a higher lower bound."""


def prove(case: Case, lower_bound: int, exchange: Exchange) -> None:
    """Raise `lower_bound` and lower the incumbent until they meet, or until a poll says to stop."""
    from kernels.prover.schedule import Schedule

    Schedule(case, lower_bound, exchange).run()


@cache
def warm_up(problem: Problem) -> None:
    """Compile the prover's kernels for a problem, or load them from the cache."""
    from kernels.jit.cache import compiling_once
    from kernels.prover.tree import Tree

    # As a p-center case this has two triangles that the relaxation opens by halves, so it has to branch.
    matrix = [[int(client // 3 != site // 3 or client == site) for site in range(6)] for client in range(6)]
    with compiling_once(f"{problem.name}-prover"):
        for _ in Tree(Case(problem, make_distances(matrix, matrix), 3), radius=0).steps():
            pass
