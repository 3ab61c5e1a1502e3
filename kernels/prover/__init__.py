"""The prover: lower bounds and optimality proofs by branch and cut. `docs/proofs.md` has the mathematics.

Importing this package loads neither numba nor HiGHS.
"""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Any, NamedTuple, Protocol

from kernels.certificates.certificate import Certificate
from kernels.certificates.piece import ROOT, OpenNode, Piece
from kernels.model import Case, Problem, Solution, make_distances
from kernels.model.on_demand import is_on_demand

_LARGE = 3000
"""With this many clients and sites, covering rows give a bound long before the simplex method does."""
SMALL = 50
"""Up to this many clients HiGHS alone is as quick as the jitted simplex method with cuts."""


class Subtree(NamedTuple):
    """An open node, as it passes from one worker to another."""

    node: OpenNode
    warm_start: Any = None
    """The rows, basis and pseudocosts of the worker that opened it. They only save time."""


class Exchange(Protocol):
    """What the prover asks of its caller. Every call is made on the thread that runs the prover."""

    @property
    def incumbent(self) -> Solution:
        """The best solution known. It may improve at any poll, and may leave a client unserved."""

    def poll(self) -> bool:
        """Whether to go on. Called every 10 to 50 ms; the caller may spend time in it."""

    def found(self, centers: tuple[int, ...]) -> None:
        """Take a solution that is better than the incumbent."""

    def bounded(self, certificate: Certificate) -> None:
        """Take the whole proof of a higher lower bound."""


class Team(Protocol):
    """The store and the other workers, with which a proof can be resumed and shared."""

    def idle(self) -> int:
        """How many subtrees other workers want from this one. Asked after each poll."""

    def store(self, piece: Piece) -> None:
        """Take a piece of the proof. This worker goes on with the nodes that the piece leaves open."""

    def give(self, subtree: Subtree) -> None:
        """Take a node that this worker will not explore. The piece that opened it has been stored."""


class Prover(Protocol):
    """One worker's prover for one case. It keeps its relaxation and its pseudocosts from run to run."""

    def run(
        self,
        subtrees: Sequence[Subtree],
        exchange: Exchange,
        team: Team | None,
        lower_bound: int | None = None,
    ) -> bool:
        """Show that the subtrees hold no solution better than the incumbent, which may improve meanwhile.

        Given the case's `lower_bound`, it also spends some time on raising that by bisection. It returns
        when its nodes are closed or given away, when the bounds meet, or when a poll says to stop. The result
        is False if it gave up because the relaxation, or with no team the proof, outgrew its memory.

        A tree that goes from the root to its end before a piece is due is passed to `exchange.bounded`.
        """


def new_prover(case: Case) -> Prover:
    from kernels.prover.core import CoreProver
    from kernels.prover.schedule import Schedule

    if is_on_demand(case.distances):
        return CoreProver(case, None)
    return CoreProver(case, Schedule(case)) if uses_covering_rows(case) else Schedule(case)


def uses_covering_rows(case: Case) -> bool:
    is_large = is_on_demand(case.distances) or min(case.distances.by_client.shape) >= _LARGE
    return is_large and hasattr(case.problem.separation(case), "covering")


def prove(case: Case, lower_bound: int, exchange: Exchange) -> None:
    """Raise `lower_bound` and lower the incumbent until they meet, or until a poll says to stop."""
    new_prover(case).run([Subtree(ROOT)], exchange, None, lower_bound)


def is_small(problem: Problem, clients: int) -> bool:
    """Whether HiGHS solves every node, with no cuts. That saves compiling most of the prover."""
    return clients <= SMALL and problem.least_p <= 2


@cache
def warm_up(*problems: Problem, for_small: bool = False) -> None:
    """Compile the prover's kernels, or load them from the cache. Only `pcp` reaches those for branching."""
    from kernels.jit.cache import compiling_once
    from kernels.prover.tree import Tree

    # Any three of six sites have a client. As a p-center case this needs both cuts and branching.
    triples = list(combinations(range(6), 3))
    if not for_small:
        triples *= SMALL // len(triples) + 1  # Repeated clients take the case past `SMALL`.
    for each in dict.fromkeys(problems):
        sites = range(max(6, each.least_p + 1))
        matrix = [[int(site not in three) for site in sites] for three in triples]
        distances = make_distances(matrix, [[0] * len(sites) for _ in sites])
        with compiling_once(f"{each.name}-prover"):
            Tree(Case(each, distances, max(3, each.least_p)), radius=0).finish()
