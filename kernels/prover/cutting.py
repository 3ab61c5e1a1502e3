"""The bound of one node: solve the relaxation, add the rows that it violates, and go round again."""

from collections.abc import Generator, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np

from kernels.model import Case, Floats
from kernels.prover.lp import FREE, Choices, Optimum, Relaxation, exceeds
from kernels.prover.lp.dense import MAX_SITES, MAX_TIGHT, DenseRelaxation
from kernels.prover.lp.highs import HighsRelaxation
from kernels.prover.lp.snapshot import Snapshot
from kernels.prover.separator import COUNTING, Row, Separator

_ROOT_SHORTFALL, _NODE_SHORTFALL = 2e-3, 0.05
"""The least shortfall that is worth a row."""
_ROUNDS, _ROUNDS_WHEN_WHOLE, _ROOT_ROUNDS = 3, 50, 1000
_MAX_INTERVAL = 30
_NO_INDICES = np.zeros(0, np.int32)


class Cutter:
    def __init__(self, case: Case, separator: Separator) -> None:
        self.relaxation: Relaxation = HighsRelaxation(case.distances.sites, case.p)
        self.is_past_root = False
        """Whether the solver for the nodes below the root has been chosen."""
        self.centers: tuple[int, ...] | None = None
        """A solution within the radius, if one has turned up."""
        self._case, self._p, self._separator = case, case.p, separator
        self._interval = self._wait = 0
        """How many nodes go without separation after one that had it, and how many of them are to come."""

    def lower_radius(self, radius: int) -> None:
        if radius < self._separator.radius:
            self._separator.set_radius(radius)
            self._interval = self._wait = 0
            self.centers = None

    def bound(self, is_root: bool) -> Generator[None, None, Optimum]:
        self._wait -= 1
        for round_ in count():
            optimum = yield from self.relaxation.solve()
            is_whole = np.abs(optimum.x - optimum.x.round()).max() < 1e-3
            rounds = _ROUNDS_WHEN_WHOLE if is_whole else _ROUNDS * (round_ > 0 or self._wait < 0)
            is_done = round_ >= (_ROOT_ROUNDS if is_root else rounds) or self.relaxation.is_full
            if is_done or exceeds(optimum.value, self._p):
                break
            shortfall = _ROOT_SHORTFALL if is_root else _NODE_SHORTFALL
            rows = yield from self._separator.violated(optimum.x, shortfall, 40 + len(optimum.tight) // 4)
            # Separation is dear, so do less of it once the pool has nearly all that is needed.
            if round_ == 0:
                self._interval = self._interval // 2 if len(rows) > 3 else self._interval + 1
                self._interval = self._wait = min(self._interval, _MAX_INTERVAL)
            if is_whole and not rows:
                rows = yield from self._complete(optimum.x.round())
            if not rows:
                break
            self.relaxation.add(rows)
        return optimum

    def leave_root(self, choices: Choices) -> Iterator[None]:
        """Hand the root's basis over to the jitted simplex method, unless it is too large for that."""
        highs, self.is_past_root = self.relaxation, True
        assert isinstance(highs, HighsRelaxation)
        sites, tight = highs.basis()
        if len(tight) <= MAX_TIGHT and len(choices) <= MAX_SITES:
            self.relaxation = dense = DenseRelaxation(len(choices), self._p, len(tight))
            yield from dense.start(choices, dense.adopt(highs.rows, sites, tight))

    def hand_over(self, basis: Any) -> Snapshot:
        """Give up a saved basis, in a form that another worker can start from."""
        return self.relaxation.snapshot(basis, self._separator.radius)

    def take_over(
        self, choices: Choices, assumptions: Sequence[Row], snapshot: Snapshot | None
    ) -> Iterator[None]:
        """Load a node that is no descendant of those solved so far."""
        self._interval = self._wait = 0
        if not self.is_past_root and snapshot is None:  # the root shows which solver suits the tree
            root = np.full(len(choices), FREE, np.int8)
            root[list(self._case.fixed)] = 1
            yield from self.relaxation.start(root, None)
            yield from self.bound(is_root=True)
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
