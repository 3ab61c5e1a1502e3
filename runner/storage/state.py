"""Where a campaign stands: the best of each case, and the run that counts for each task."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from jobs.tasks import CaseSpec, Task
from kernels.model import Solution
from runner.storage.layout import Origin
from runner.storage.rank_rows import RankRows, StoredProof
from runner.storage.records import UNFINISHED, Run


class StoredRun(NamedTuple):
    run: Run
    origin: Origin


def runs_in(part: RankRows) -> Iterator[StoredRun]:
    for case, method, seed, status, *figures, error, _ in part.runs.tolist():
        task = Task(case, method.decode(), seed)
        run = Run._make((task, status.decode(), *figures, error.decode(errors="ignore")))
        yield StoredRun(run, part.origin)


def solution_in(part: RankRows, row: int) -> Solution:
    value, offset, size = part.solutions[["value", "offset", "size"]][row].tolist()
    return Solution(value, tuple(part.centers[offset : offset + size].tolist()))


@dataclass
class StoredState:
    runs: dict[Task, StoredRun] = field(default_factory=dict)
    """A task's last finished run, or else its last run."""
    incumbents: dict[int, Solution] = field(default_factory=dict)
    proofs: dict[int, tuple[Origin, StoredProof]] = field(default_factory=dict)

    def add(self, part: RankRows) -> None:
        for stored in runs_in(part):
            earlier = self.runs.get(stored.run.task)
            if earlier is None or _precedence(stored) >= _precedence(earlier):
                self.runs[stored.run.task] = stored
        solutions = part.solutions
        for case in np.unique(solutions["case"]).tolist():
            rows = np.flatnonzero(solutions["case"] == case)
            values = solutions["value"][rows]
            # Ties go to the least centers, so that the answer does not depend on which rank ran what.
            best = min(solution_in(part, row) for row in rows[values == values.min()])
            self.incumbents[case] = min(best, self.incumbents.get(case, best))
        for case, proof in part.proofs.items():
            if case not in self.proofs or proof.lower_bound > self.proofs[case][1].lower_bound:
                self.proofs[case] = part.origin, proof

    def lower_bound(self, spec: CaseSpec) -> int | None:
        """Only a bound whose certificate is stored counts."""
        if spec.key in self.proofs:
            return max(self.proofs[spec.key][1].lower_bound, spec.property2 or 0)
        return spec.property2


def _precedence(stored: StoredRun) -> tuple[bool, int, float]:
    return stored.run.status not in UNFINISHED, stored.origin.attempt, stored.run.ended
