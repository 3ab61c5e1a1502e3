"""The linear relaxation in HiGHS: open as few sites as the rows allow. Its answers are advice, not proof."""

from collections.abc import Generator, Sequence
from itertools import compress
from typing import NamedTuple

import highspy
import numpy as np

from kernels.prover.point import TOLERANCE, Floats
from kernels.prover.separator import Row
from kernels.prover.weighing import Choices

_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "solver": "simplex",
    "simplex_scale_strategy": 0,
}
_WORK_PER_STEP = 2e7
"""Iterations times nonzeros between two pauses."""


class Optimum(NamedTuple):
    value: float
    x: Floats
    duals: Floats


class Relaxation:
    def __init__(self, sites: int, p: int) -> None:
        self.rows: list[Row] = []
        self.left = np.empty((0, sites), np.int8)
        self.right = np.empty(0, np.int64)
        self._idle = np.empty(0, np.int64)
        self._p, self._sites = p, sites
        self._choices = np.full(sites, -1, np.int8)
        self._highs = highspy.Highs()
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        # A last, costly column meets every row, so that there is always an optimum and its duals.
        costs, upper = np.ones((2, sites + 1))
        costs[-1], upper[-1] = 100 * p, highspy.kHighsInf
        self._highs.addCols(sites + 1, costs, np.zeros(sites + 1), upper, 0, [], [], [])
        self._highs.addRow(-highspy.kHighsInf, highspy.kHighsInf, 0, [], [])

    def add(self, rows: Sequence[Row]) -> None:
        left, right = map(np.array, zip(*(row.moved_left() for row in rows), strict=True))
        self.rows += rows
        self.left, self.right = np.concatenate([self.left, left]), np.concatenate([self.right, right])
        self._idle = np.concatenate([self._idle, np.zeros(len(rows), np.int64)])
        entries = np.column_stack([left, np.full(len(rows), 2, np.int8)])
        lines, columns = entries.nonzero()
        starts = np.searchsorted(lines, np.arange(len(rows)))
        upper = np.full(len(rows), highspy.kHighsInf)
        self._highs.addRows(
            len(rows), right / 2, upper, len(lines), starts, columns, entries[lines, columns] / 2
        )

    def drop_idle(self, patience: int) -> None:
        """Remove the rows that were slack in each of the last `patience` solutions."""
        keep = self._idle < patience
        if np.count_nonzero(~keep) > len(keep) // 8:
            gone = 1 + np.flatnonzero(~keep)
            self._highs.deleteRows(len(gone), gone)
            self.rows = list(compress(self.rows, keep))
            self.left, self.right, self._idle = self.left[keep], self.right[keep], self._idle[keep]

    def insist_on_p(self) -> None:
        """Open no fewer than p sites from now on."""
        for column in range(self._sites + 1):
            self._highs.changeCoeff(0, column, 1.0)
        self._highs.changeRowBounds(0, self._p, highspy.kHighsInf)

    def restrict(self, choices: Choices) -> None:
        changed = np.flatnonzero(choices != self._choices)
        self._highs.changeColsBounds(len(changed), changed, choices[changed] == 1, choices[changed] != 0)
        self._choices = choices.copy()

    def solve(self) -> Generator[None, None, Optimum]:
        """Solve, or go on until the value is clearly above p."""
        self._highs.setOptionValue("objective_bound", self._p + 0.05)
        iterations = max(20, int(_WORK_PER_STEP / (1e4 + self._highs.getNumNz())))
        while self._run(iterations) == highspy.HighsModelStatus.kIterationLimit:
            yield
        solution = self._highs.getSolution()
        slack = np.array(solution.row_value[1:]) > self.right / 2 + TOLERANCE
        self._idle = (self._idle + 1) * slack
        x, duals = np.array(solution.col_value[:-1]), np.array(solution.row_dual[1:])
        return Optimum(self._highs.getObjectiveValue(), x, duals)

    def probe(self, site: int, value: int, iterations: int) -> float:
        """An estimate from below of the value with one more site chosen."""
        basis = self._highs.getBasis()
        self._highs.changeColBounds(site, value, value)
        self._run(iterations)
        estimate = self._highs.getObjectiveValue()
        self._highs.changeColBounds(site, 0, 1)
        self._highs.setBasis(basis)
        return estimate

    def _run(self, iterations: int) -> highspy.HighsModelStatus:
        self._highs.setOptionValue("simplex_iteration_limit", iterations)
        self._highs.run()
        return self._highs.getModelStatus()
