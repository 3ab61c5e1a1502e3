"""The relaxation in HiGHS."""

from collections.abc import Generator, Iterable, Sequence
from itertools import compress

import highspy
import numpy as np
from numpy.typing import NDArray

from kernels.certificates.certificate import ASSUMED
from kernels.model import Ints
from kernels.prover.lp import FREE, Choices, Optimum
from kernels.prover.lp.snapshot import Snapshot
from kernels.prover.point import TOLERANCE
from kernels.prover.separator import Row

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
}
_WORK_PER_STEP = 2e7
"""Iterations times nonzeros between two pauses."""
_PATIENCE = 6
"""A row is dropped when it has been slack in this many solutions in a row."""
_CROWDED, _FULL = 200_000, 500_000
"""Nonzeros. HiGHS takes some hundreds of bytes for each, so a crowded model keeps only its tight rows."""


class HighsRelaxation:
    def __init__(self, sites: int, p: int) -> None:
        self.rows: list[Row] = []
        self.left = np.empty((0, sites), np.int8)
        self.right = np.empty(0, np.int64)
        self._idle = np.empty(0, np.int64)
        self._choices = np.full(sites, FREE, np.int8)
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        # A last, costly column meets every row, so that there is always an optimum with its duals.
        costs, upper = np.ones((2, sites + 1))
        costs[-1], upper[-1] = 100 * p, highspy.kHighsInf
        self._highs.addCols(sites + 1, costs, np.zeros(sites + 1), upper, 0, [], [], [])

    @property
    def is_full(self) -> bool:
        return bool(self._highs.getNumNz() > _FULL)

    def start(self, choices: Choices, basis: None, assumption: Row | None = None) -> Iterable[None]:
        assert assumption is None, "only the dense relaxation is split by groups"
        changed = np.flatnonzero(choices != self._choices)
        self._highs.changeColsBounds(len(changed), changed, choices[changed] == 1, choices[changed] != 0)
        self._choices = choices.copy()
        return ()

    def start_anew(
        self, choices: Choices, assumptions: Sequence[Row], rows: Sequence[Row], sites: Ints, tight: int
    ) -> Iterable[None]:
        """Assumptions are left out, which can only weaken the bound."""
        known = {row.left.tobytes() for row in self.rows}
        if new := [row for row in rows if row.client != ASSUMED and row.left.tobytes() not in known]:
            self.add(new)
        return self.start(choices, None)

    def snapshot(self, basis: None, radius: int) -> Snapshot:
        return Snapshot.of(radius, None, np.zeros(0, np.int32), 0, list(compress(self.rows, self._idle == 0)))

    def start_afresh(self, choices: Choices) -> None:
        self.start(choices, None)
        self._highs.clearSolver()

    def save(self) -> None:
        """HiGHS goes on from whichever basis it has."""

    def nearly_tight(self, most: float) -> NDArray[np.intp]:
        return np.flatnonzero(2 * np.array(self._highs.getSolution().row_value) - self.right < most)

    def add(self, rows: Sequence[Row]) -> None:
        self._drop_idle()
        left, right = np.array([row.left for row in rows]), np.array([row.right for row in rows])
        self.rows += rows
        self.left, self.right = np.concatenate([self.left, left]), np.concatenate([self.right, right])
        self._idle = np.concatenate([self._idle, np.zeros(len(rows), np.int64)])
        entries = np.column_stack([left, np.full(len(rows), 2, np.int8)])
        lines, columns = entries.nonzero()
        starts, upper = np.searchsorted(lines, np.arange(len(rows))), np.full(len(rows), highspy.kHighsInf)
        halves = entries[lines, columns] / 2
        self._highs.addRows(len(rows), right / 2, upper, len(lines), starts, columns, halves)

    def _drop_idle(self) -> None:
        keep = self._idle < _PATIENCE
        if self._highs.getNumNz() > _CROWDED:
            keep = np.isin(np.arange(len(keep)), self.basis()[1])
        gone = np.flatnonzero(~keep)
        if len(gone) > len(keep) // 8:
            self._highs.deleteRows(len(gone), gone)
            self.rows = list(compress(self.rows, keep))
            self.left, self.right, self._idle = self.left[keep], self.right[keep], self._idle[keep]

    def solve(self) -> Generator[None, None, Optimum]:
        iterations = max(20, int(_WORK_PER_STEP / (1e4 + self._highs.getNumNz())))
        while self._run(iterations) == highspy.HighsModelStatus.kIterationLimit:
            yield
        solution = self._highs.getSolution()
        if not (solution.value_valid and solution.dual_valid):  # with no advice, the node is simply split
            self._highs.clearSolver()
            return Optimum(np.inf, np.zeros(len(self._choices)), np.zeros(0, np.int32), np.zeros(0))
        slack = np.array(solution.row_value) > self.right / 2 + TOLERANCE
        self._idle = (self._idle + 1) * slack
        x, duals = np.array(solution.col_value[:-1]), np.array(solution.row_dual)
        tight = np.flatnonzero(duals > 0).astype(np.int32)
        return Optimum(self._highs.getObjectiveValue(), x, tight, duals[tight])

    def basis(self) -> tuple[Ints, Ints]:
        """The sites that are in the basis, and the rows whose slacks are not."""
        basis, basic = self._highs.getBasis(), highspy.HighsBasisStatus.kBasic
        sites = np.flatnonzero([status == basic for status in basis.col_status[:-1]])
        rows = np.flatnonzero([status != basic for status in basis.row_status])
        return sites.astype(np.int32), rows.astype(np.int32)

    def _run(self, iterations: int) -> highspy.HighsModelStatus:
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        if self._highs.run() == highspy.HighsStatus.kError:
            # HiGHS refuses a thread count other than that of its first use in the process, which may have
            # been the caller's. Its simplex method is serial in any case.
            self._highs.setOptionValue("threads", 0)
            self._highs.run()
        return self._highs.getModelStatus()
