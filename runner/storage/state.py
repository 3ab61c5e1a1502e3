"""What a campaign has stored, in sum: the best of each case, and the run that counts for each task."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from jobs.tasks import CaseSpec, Settings, Task
from kernels.certificates.frontier import Frontier
from kernels.model import Solution
from runner.storage.layout import Origin
from runner.storage.rank_rows import RankRows, StoredCertificate, StoredPiece
from runner.storage.records import UNFINISHED, Run


class StoredRun(NamedTuple):
    run: Run
    origin: Origin

    def settings(self, spec: CaseSpec) -> Settings:
        """Those that it ran under."""
        return spec.settings_in(self.origin.attempt)

    def had_less_time(self, spec: CaseSpec) -> bool:
        """Whether it was ended by a time limit that has been raised since. It is then unlike later runs."""
        then, method = self.settings(spec), self.run.task.method
        by_clock = self.run.status == "limit" and self.run.iterations != then.max_iterations
        return by_clock and then.limit_for(method) != spec.settings.limit_for(method)


def runs_in(rank_rows: RankRows) -> Iterator[StoredRun]:
    for case, method, seed, status, *figures, error, _ in rank_rows.runs.tolist():
        task = Task(case, method.decode(), seed)
        run = Run._make((task, status.decode(), *figures, error.decode(errors="ignore")))
        yield StoredRun(run, rank_rows.origin)


def solution_in(rank_rows: RankRows, row: int) -> Solution:
    value, offset, size = rank_rows.solutions[["value", "offset", "size"]][row].tolist()
    return Solution(value, tuple(rank_rows.centers[offset : offset + size].tolist()))


@dataclass
class StoredState:
    """As stored, until `results.checking` has been over it. The dictionaries of cases are by key."""

    runs: dict[Task, StoredRun] = field(default_factory=dict)
    """A task's last finished run, or else its last run."""
    incumbents: dict[int, Solution] = field(default_factory=dict)
    bounds: set[tuple[int, int]] = field(default_factory=set)
    """Every case and lower bound that a rank has reported."""
    certificates: dict[int, list[StoredCertificate]] = field(default_factory=dict)
    """The highest bound last."""
    pieces: dict[int, list[StoredPiece]] = field(default_factory=dict)
    unchecked: dict[int, int] = field(default_factory=dict)
    """Bounds that rest on a solver's word. They do not count."""
    warnings: list[str] = field(default_factory=list)
    _frontiers: dict[int, Frontier] = field(default_factory=dict)

    def add(self, rank_rows: RankRows) -> None:
        for stored in runs_in(rank_rows):
            earlier = self.runs.get(stored.run.task)
            if earlier is None or _precedence(stored) >= _precedence(earlier):
                self.runs[stored.run.task] = stored
        solutions = rank_rows.solutions
        for case in np.unique(solutions["case"]).tolist():
            rows = np.flatnonzero(solutions["case"] == case)
            values = solutions["value"][rows]
            # Ties go to the least centers, so that the answer does not depend on which rank ran what.
            best = min(solution_in(rank_rows, row) for row in rows[values == values.min()])
            self.incumbents[case] = min(best, self.incumbents.get(case, best))
        self.bounds.update(rank_rows.bounds[["case", "value"]].tolist())
        for case, certificate in rank_rows.certificates.items():
            known = self.certificates.setdefault(case, [])
            known[:] = sorted([certificate, *known], key=lambda each: each.lower_bound)
        for piece in rank_rows.pieces:
            self.pieces.setdefault(piece.case, []).append(piece)
        self._frontiers.clear()

    def keep_pieces(self, key: int, pieces: list[StoredPiece]) -> None:
        self.pieces[key] = pieces
        self._frontiers.pop(key, None)

    def frontier(self, key: int) -> Frontier:
        """How far the case's proof has come."""
        if key not in self._frontiers:
            # A kill may lose a better incumbent and keep the pieces at its radius, which prove too little.
            radius = self.incumbents[key].value - 1 if key in self.incumbents else 2**62
            self._frontiers[key] = Frontier((piece.summary for piece in self.pieces.get(key, ())), radius)
        return self._frontiers[key]

    def used_pieces(self, key: int) -> list[StoredPiece]:
        """Those that belong to the proof, each once. A kill can leave others."""
        by_summary = {piece.summary: piece for piece in self.pieces.get(key, ())}
        return [by_summary[summary] for summary in self.frontier(key).pieces]

    def lower_bound(self, spec: CaseSpec) -> int | None:
        """Only a bound whose whole proof is stored counts."""
        bounds = [spec.property2, *(each.lower_bound for each in self.certificates.get(spec.key, ())[-1:])]
        if spec.key in self.pieces:
            bounds.append(self.frontier(spec.key).lower_bound)
        return max((bound for bound in bounds if bound is not None), default=None)


def _precedence(stored: StoredRun) -> tuple[bool, int, float]:
    return stored.run.status not in (*UNFINISHED, "skipped"), stored.origin.attempt, stored.run.ended
