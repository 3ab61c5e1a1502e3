"""The bound of one node: solve the relaxation, add the rows and cuts that it violates, and go round again."""

from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from kernels.model import Case, Floats
from kernels.prover import is_small
from kernels.prover.lp import FREE, Choices, Optimum, Relaxation, exceeds
from kernels.prover.lp.dense import MAX_SITES, MAX_TIGHT, DenseRelaxation
from kernels.prover.lp.highs import HighsRelaxation
from kernels.prover.lp.snapshot import Snapshot
from kernels.prover.separator import COUNTING, Row, Separator
from kernels.prover.zero_half import zero_half_cuts

_ROOT_SHORTFALL, _NODE_SHORTFALL = 2e-3, 0.05
"""The least shortfall that is worth a row. The second is above what the dense relaxation tolerates."""
_ROUNDS, _ROUNDS_WHEN_WHOLE, _ROOT_ROUNDS = 3, 50, 1000
_CUT_ROUNDS, _ROOT_CUT_ROUNDS = 5, 30
_CUTS, _ROOT_CUTS = 30, 50
_GAIN, _ROOT_GAIN = 0.2, 0.002
"""A round of cuts is followed by another if it gains this much of the gap that is left."""
_LEAST_GAIN = 1e-3
_MAX_INTERVAL = 30
_NO_INDICES = np.zeros(0, np.int32)


@dataclass
class _Pace:
    """How often to look for rows. That is dear, so the less it pays, the more nodes go without."""

    interval: int = 0
    wait: int = 0

    def is_due(self) -> bool:
        """Asked once for each node."""
        self.wait -= 1
        return self.wait < 0

    def note(self, has_paid: bool) -> None:
        self.interval = self.wait = self.interval // 2 if has_paid else min(self.interval + 1, _MAX_INTERVAL)


class Cutter:
    def __init__(self, case: Case, separator: Separator) -> None:
        self.relaxation: Relaxation = HighsRelaxation(case.distances.sites, case.p)
        self.is_past_root = False
        """Whether the solver for the cuts and the nodes below the root has been chosen."""
        self.centers: tuple[int, ...] | None = None
        """A solution within the radius, if one has turned up."""
        self._case, self._p, self._separator = case, case.p, separator
        self._is_small = is_small(case.problem, case.distances.clients)
        self._row_pace, self._cut_pace = _Pace(), _Pace()
        self._rng = np.random.default_rng(0)

    def lower_radius(self, radius: int) -> None:
        if radius < self._separator.radius:
            self._separator.set_radius(radius)
            self._row_pace, self.centers = _Pace(), None

    def bound(self, choices: Choices, is_root: bool) -> Generator[None, None, Optimum]:
        """Solve a node with the clients' rows, and then with cuts for as long as they raise its value."""
        separates = self._row_pace.is_due()
        optimum = yield from self._with_client_rows(is_root, separates)
        if self._is_small or self._is_settled(optimum):
            return optimum
        if not self.is_past_root:
            yield from self.leave_root(choices)
            optimum = yield from self.relaxation.solve()
        for round_ in range(_ROOT_CUT_ROUNDS if is_root else _CUT_ROUNDS * self._cut_pace.is_due()):
            if self._is_settled(optimum) or self.relaxation.is_full:
                break
            before = optimum.value
            if cuts := zero_half_cuts(
                self.relaxation, optimum.x, _ROOT_CUTS if is_root else _CUTS, self._rng
            ):
                self.relaxation.add(cuts)
                yield
                optimum = yield from self._with_client_rows(is_root, separates=False)
            gain = optimum.value - before
            if round_ == 0:
                self._cut_pace.note(gain > _LEAST_GAIN)
            if not gain > (_ROOT_GAIN if is_root else _GAIN) * max(self._p - optimum.value, _LEAST_GAIN):
                break
        return optimum

    def _is_settled(self, optimum: Optimum) -> bool:
        return exceeds(optimum.value, self._p) or self.centers is not None

    def _with_client_rows(self, is_root: bool, separates: bool) -> Generator[None, None, Optimum]:
        """Solve, and add the violated rows of clients: at the root, at a whole x, or if asked to."""
        for round_ in count():
            optimum = yield from self.relaxation.solve()
            is_whole = np.abs(optimum.x - optimum.x.round()).max() < 1e-3
            rounds = _ROUNDS_WHEN_WHOLE if is_whole else _ROUNDS * (round_ > 0 or separates)
            is_done = round_ >= (_ROOT_ROUNDS if is_root else rounds) or self.relaxation.is_full
            if is_done or exceeds(optimum.value, self._p):
                break
            shortfall = _NODE_SHORTFALL if self.is_past_root else _ROOT_SHORTFALL
            rows = yield from self._separator.violated(optimum.x, shortfall, 40 + len(optimum.tight) // 4)
            if round_ == 0:
                self._row_pace.note(len(rows) > 3)
            if is_whole and not rows:
                rows = yield from self._complete(optimum.x.round())
            if not rows:
                break
            self.relaxation.add(rows)
        return optimum

    def leave_root(self, choices: Choices) -> Iterator[None]:
        """Hand the root's basis over to the jitted simplex method, if its size suits that."""
        highs, self.is_past_root = self.relaxation, True
        assert isinstance(highs, HighsRelaxation)
        sites, tight = highs.basis()
        if len(tight) <= MAX_TIGHT and len(choices) <= MAX_SITES and not self._is_small:
            self.relaxation = dense = DenseRelaxation(len(choices), self._p, len(tight))
            yield from dense.start(choices, dense.adopt(highs.rows, sites, tight))

    def hand_over(self, basis: Any) -> Snapshot:
        """Give up a saved basis, in a form that another worker can start from."""
        return self.relaxation.snapshot(basis, self._separator.radius)

    def take_over(
        self, choices: Choices, assumptions: Sequence[Row], snapshot: Snapshot | None
    ) -> Iterator[None]:
        """Load a node that is no descendant of those solved so far."""
        self._row_pace = _Pace()
        if not self.is_past_root and snapshot is None:  # the root shows which solver suits the tree
            root = np.full(len(choices), FREE, np.int8)
            root[list(self._case.fixed)] = 1
            yield from self.relaxation.start(root, None)
            yield from self.bound(root, is_root=True)
            if not self.is_past_root:
                yield from self.leave_root(root)
        elif not self.is_past_root and snapshot is not None and snapshot.root_tight is not None:
            self.relaxation = DenseRelaxation(len(choices), self._p, snapshot.root_tight)
        self.is_past_root = True
        rows, sites, tight = (
            (snapshot.rows(), snapshot.sites, snapshot.tight) if snapshot else ([], _NO_INDICES, 0)
        )
        yield from self.relaxation.start_anew(choices, assumptions, rows, sites, tight)

    def _complete(self, x: Floats) -> Generator[None, None, list[Row]]:
        """Add sites to a choice that serves everyone, until there are p.

        A new center can raise a cost, so this may fail. Then it returns a row that asks for p centers.
        """
        closed, lacking = np.flatnonzero(x == 0), self._p - int(x.sum())
        if lacking < 0 or not (yield from self._separator.serves_all(x)):
            return []
        for added in (closed[:lacking], *closed[:, None]):
            x[added] = 1
            if not (yield from self._separator.serves_all(x)):
                x[added] = 0
            elif x.sum() == self._p:
                self.centers = tuple(np.flatnonzero(x).tolist())
                return []
        return [Row(COUNTING, np.full(len(x), 2, np.int8), 2 * self._p)]
