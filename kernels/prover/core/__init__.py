"""The prover of a large case: bisection with covering rows, then a tree. See `docs/large.md`."""

from collections.abc import Generator, Iterator, Sequence

from kernels.certificates.certificate import Certificate
from kernels.certificates.piece import ROOT
from kernels.model import Case
from kernels.model.sampling import distinct
from kernels.prover import Exchange, Prover, Subtree, Team, uses_covering_rows
from kernels.prover.core.exact import close_gap
from kernels.prover.core.relaxation import Relaxation
from kernels.prover.core.rows import rows_hold
from kernels.search import core_search

_PASSES = ((25, 100), (60, 1000))
"""Per bisection: the rounds that a radius gets, and the precision, as one part in so many."""
_FEW_CENTERS = 25
"""Up to this p a few hundred clients decide a case."""
_SEARCH_ITERATIONS = 150
_FEW_UNITS = 100
"""A smaller value is typical of a graph with short whole edges, where the dense prover's rows do better."""


class CoreProver:
    """Its proofs are whole: it stores no pieces. A case with a matrix then goes on to the `dense` prover."""

    def __init__(self, case: Case, dense: Prover | None) -> None:
        self._case, self._dense, self._is_done = case, dense, not uses_covering_rows(case)

    def run(
        self,
        subtrees: Sequence[Subtree],
        exchange: Exchange,
        team: Team | None,
        lower_bound: int | None = None,
    ) -> bool:
        self._exchange, self._lower = exchange, lower_bound or 0
        is_leading = lower_bound is not None and all(subtree.node == ROOT for subtree in subtrees)
        suits = _FEW_UNITS <= exchange.incumbent.value < self._case.unserved
        if is_leading and not self._is_done and (suits or not self._dense):
            for _ in self._steps():
                if not exchange.poll():
                    return True
            self._is_done, lower_bound = True, self._lower
        if self._lower >= exchange.incumbent.value:
            return True
        return bool(self._dense and self._dense.run(subtrees, exchange, team, lower_bound))

    def _steps(self) -> Iterator[None]:
        case, exchange = self._case, self._exchange
        if self._dense and case.p <= _FEW_CENTERS:
            yield from self._search()
        relaxation = Relaxation(case, exchange.incumbent.centers)
        for number, (rounds, precision) in enumerate(_PASSES, 1):
            if not (yield from self._bisect(relaxation, rounds, precision)):
                return
            is_due = case.p <= _FEW_CENTERS or (number == len(_PASSES) and not self._dense)
            if case.problem.name == "pcp" and is_due and self._lower < exchange.incumbent.value:
                clients = distinct(
                    relaxation.rows.members[relaxation.rows.values > 0], relaxation.clients[:1]
                )
                if certificate := (
                    yield from close_gap(case, exchange, self._lower, clients, relaxation.site_pools)
                ):
                    self._publish(certificate)

    def _search(self) -> Iterator[None]:
        """The caller's search works on the whole matrix, and takes longer to settle than one on a core."""
        search = core_search(self._case, "weighted", 0, None)
        while search.iterations < _SEARCH_ITERATIONS:
            if search.run(0.0) and search.best and search.best.value < self._exchange.incumbent.value:
                self._exchange.found(search.best.centers)
            yield

    def _bisect(self, relaxation: Relaxation, rounds: int, precision: int) -> Generator[None, None, bool]:
        """Until the bound is within 1 / `precision` of a radius that `rounds` rounds did not refute.

        Returns False if covering rows do not hold for this case.
        """
        high = self._exchange.incumbent.value
        # Each bound costs a pass over all sites, so the first radius is as high as is likely to be refuted.
        tenths = 9 if self._case.p <= _FEW_CENTERS and self._case.problem.name != "pscp" else 8
        while (high := min(high, self._exchange.incumbent.value)) - self._lower > high // precision:
            radius = (max(self._lower, high * tenths // 10) + high - 1) // 2
            if certificate := (yield from relaxation.refute(radius, rounds)):
                if not rows_hold(self._case, radius, certificate.balls):
                    return False
                self._publish(certificate)
            else:
                high = radius
        return True

    def _publish(self, certificate: Certificate) -> None:
        self._lower = certificate.lower_bound
        self._exchange.bounded(certificate)
