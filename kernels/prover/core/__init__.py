"""The prover of a large case: bisection with covering rows, then a tree. See `docs/large.md`."""

from collections.abc import Generator, Iterator, Sequence

from kernels.certificates.certificate import Certificate
from kernels.certificates.piece import ROOT
from kernels.model import Case, Solution
from kernels.prover import Exchange, Prover, Subtree, Team, uses_covering_rows
from kernels.prover.core.exact import Core, has_exact_core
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
        is_quick = case.problem.name == "pcp" and case.p <= _FEW_CENTERS
        if is_quick:
            yield from self._close_gap(relaxation)
        for rounds, precision in _PASSES:
            if not (yield from self._bisect(relaxation, rounds, precision)):
                return
        if has_exact_core(case) and not is_quick and not self._dense:
            yield from self._close_gap(relaxation)

    def _close_gap(self, relaxation: Relaxation) -> Iterator[None]:
        """Decide radii on a core, ever nearer to the incumbent, until the bounds meet or memory runs out."""
        exchange, core = self._exchange, Core(self._case, relaxation)
        while (upper := exchange.incumbent.value) > self._lower:
            step = min((upper - self._lower) // 4, upper // 30)
            # So near the optimum, a tree is about as large as the last one.
            radius = upper - 1 - (step if step > upper // 300 else 0)
            steps = core.decide(radius, exchange.incumbent.centers)
            try:
                while exchange.incumbent.value > radius:
                    yield next(steps)
            except StopIteration as end:
                if isinstance(end.value, Solution):
                    exchange.found(end.value.centers)
                elif end.value:
                    self._publish(end.value)
                else:
                    return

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
