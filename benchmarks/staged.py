"""Campaign folders with made-up runs, to time and test the report without running a search."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

from jobs.instances.source import RegularGraph
from jobs.tasks import CaseName, CaseSpec, Settings, Task
from kernels.model import Solution
from runner.results.merge import merge
from runner.storage import layout
from runner.storage.manifest import Manifest
from runner.storage.rank_writer import RankWriter
from runner.storage.records import NOTHING, Run, Status
from runner.system import machine

EPOCH = 1.7e9


def staged_case(name: CaseName, settings: Settings, **changes: Any) -> CaseSpec:
    usual = {"decimals": 0, "fixed": (), "property2": None, "published": None, "methods": ("weighted",)}
    return CaseSpec(name, RegularGraph(name.n, 2, 0), "", settings=settings, **{**usual, **changes})


class Stage:
    """Times are seconds since the campaign began. Each rank's runs follow one another."""

    def __init__(self, folder: Path, cases: Sequence[CaseSpec], seeds: int) -> None:
        self.folder = folder
        self.now: dict[int, float] = {}
        """By rank."""
        keyed = {case.key: case for case in cases}
        self._manifest = Manifest(keyed, planned=list(keyed), seeds=list(range(seeds)))
        self._writers: dict[int, RankWriter] = {}
        self._began = 0.0
        folder.mkdir(parents=True, exist_ok=True)
        self.resume(0.0)

    def resume(self, at: float) -> None:
        """Begin the next attempt."""
        self._close_writers()
        self._began, self.now = at, {}
        attempts = self._manifest.attempts
        attempts.append(
            {
                "attempt": len(attempts) + 1,
                "started": EPOCH + at,
                "launch": "made-up runs",
                "config": {},
                "versions": {},
                "hardware": machine.hardware(),
            }
        )

    def run(
        self,
        task: Task,
        status: Status | None,
        seconds: float,
        trace: Sequence[tuple[float, int]],
        rank: int = 1,
    ) -> None:
        """`trace` has pairs of a time and a value. A run with no status was killed, and leaves no record."""
        writer, started = self._writer(rank), EPOCH + self.now.get(rank, self._began)
        self.now[rank] = started + seconds - EPOCH
        found_at, value = trace[-1] if trace else (0.0, NOTHING)
        if trace:
            writer.add_trace(task, [(time, step, value) for step, (time, value) in enumerate(trace)])
            with patch("time.time", lambda: started + found_at):
                writer.add_solution(task, Solution(value, (0, 1)))
        if status:
            error = "it broke" if status == "failed" else ""
            writer.add_run(
                Run(task, status, started, started + seconds, value, found_at, seconds, error=error)
            )

    def bound(self, case: CaseSpec, value: int, at: float, rank: int = 1) -> None:
        with patch("time.time", lambda: EPOCH + at):
            self._writer(rank).add_bound(case.key, value, 0.0, {"lower_bound": value})

    def finish(self) -> Path:
        self._close_writers()
        (self.folder / layout.MANIFEST).write_text(self._manifest.to_json(self.folder), encoding="utf-8")
        merge(self.folder)
        return self.folder

    def _writer(self, rank: int) -> RankWriter:
        if rank not in self._writers:
            origin = layout.Origin(len(self._manifest.attempts), rank)
            self._writers[rank] = RankWriter(self.folder, origin)
        return self._writers[rank]

    def _close_writers(self) -> None:
        while self._writers:
            self._writers.popitem()[1].close()
