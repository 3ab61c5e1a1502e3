"""The prover of a large case: bounds from covering rows, then trees on a core. See `docs/large.md`."""

from collections.abc import Iterator, Sequence

import numpy as np

from kernels.certificates.certificate import Certificate
from kernels.certificates.piece import ROOT
from kernels.model import Case, Solution
from kernels.prover import Exchange, Prover, Subtree, Team, uses_covering_rows
from kernels.prover.core.exact import Core, has_exact_core
from kernels.prover.core.relaxation import Relaxation
from kernels.prover.core.rows import rows_hold
from kernels.search import core_search

_ROUNDS, _ROUNDS_BEFORE_TREES = 200, 8
"""Of the relaxation: in all, and first in a case that trees on a core are likely to close."""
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
        yield from self._raise_bound(relaxation, _ROUNDS_BEFORE_TREES if is_quick else _ROUNDS)
        if is_quick or (has_exact_core(case) and not self._dense):
            yield from self._close_gap(relaxation)

    def _close_gap(self, relaxation: Relaxation) -> Iterator[None]:
        """Decide radii on a core, ever nearer to the incumbent, until the bounds meet or memory runs out."""
        exchange, core = self._exchange, Core(self._case, relaxation)
        while (upper := exchange.incumbent.value) > self._lower:
            # With few centers, a radius near the incumbent costs little more than one far below it.
            step = min((upper - self._lower) // 4, upper // 30, upper * self._case.p // 1100)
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

    def _raise_bound(self, relaxation: Relaxation, rounds: int) -> Iterator[None]:
        """Steer the radius to where the relaxation needs p centers and a margin, which shrinks."""
        exchange, spent = self._exchange, 0.0
        aim = 0.9 * exchange.incumbent.value
        certificates = 0
        while spent < (rounds if certificates else _ROUNDS) and self._lower < exchange.incumbent.value:
            aim = min(max(aim, self._lower), exchange.incumbent.value - 1)
            if certificate := (yield from relaxation.round(int(aim))):
                if not rows_hold(self._case, int(aim), certificate.balls):
                    return
                self._publish(certificate)
                certificates += 1
            spent += 1 if relaxation.is_settled else 0.25
            if relaxation.is_settled:
                margin = 0.03 * min(9 / spent, 1) ** 1.3
                # In the plane, the centers that are needed fall with the square of the radius.
                aim *= np.clip((relaxation.need / (1 + margin)) ** 0.35, 0.9, 1.1 if certificate else 1)
            yield

    def _publish(self, certificate: Certificate) -> None:
        self._lower = certificate.lower_bound
        self._exchange.bounded(certificate)
