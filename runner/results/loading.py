"""Loading the merged results of a campaign."""

import os
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jobs.tasks import Task
from runner.results.checking import checked_state
from runner.results.merge import merge
from runner.results.tables import CaseResult, RunResult, case_results, in_units, run_results
from runner.storage import layout
from runner.storage.folder import needs_merge
from runner.storage.lock import GLANCE_SECONDS, live_holder
from runner.storage.manifest import Manifest
from runner.storage.merged import open_merged, reading
from runner.storage.state import StoredState
from runner.storage.writing import StorageError


class TracePoint(NamedTuple):
    """An improvement, `time` seconds into a run."""

    time: float
    iteration: int
    value: float


@dataclass(frozen=True)
class Campaign:
    """The content of a `results.h5`."""

    folder: Path
    cases: tuple[CaseResult, ...] = field(repr=False)
    runs: tuple[RunResult, ...] = field(repr=False)
    config: dict[str, Any] = field(repr=False)
    """As the last attempt was given it, with every value as text."""
    _manifest: Manifest = field(repr=False)
    _state: StoredState = field(repr=False)

    def trace(self, run: RunResult) -> list[TracePoint]:
        """The improvements of one run, read from the file."""
        name = (run.instance, run.n, run.p, run.problem)
        spec = next(spec for spec in self._manifest.cases.values() if spec.name == name)
        task = Task(spec.key, run.method, run.seed)
        stored, origin = self._state.runs[task]
        with open_merged(self.folder) as merged, reading(self.folder / layout.RESULTS):
            key = np.array(tuple(task), layout.TRACE.descr[:3])
            blocks = [
                block[block[["case", "method", "seed"]] == key] for block in merged.rows_of(origin).trace()
            ]
        rows = [row for block in blocks for row in block[["time", "iteration", "value"]].tolist()]
        # A prover that ran twice on one rank has two traces there, and the run that counts is the last.
        starts = [index for index in range(1, len(rows)) if rows[index][0] < rows[index - 1][0]]
        rows = rows[max(starts, default=0) :] if stored.value >= 0 else []
        return [TracePoint(time, step, in_units(value, spec) or 0) for time, step, value in rows]


def load(folder: str | os.PathLike[str]) -> Campaign:
    """The results in a campaign's folder, as of its last merge.

    A campaign that was killed before it could merge is merged first.
    Stored values and bounds are checked against the inputs. One that fails is left out, with a warning.

    Args:
        folder: What `--out` named, or its `results.h5`.

    Returns:
        The campaign's cases, runs and traces.

    Example:
        `[case.value for case in load("outputs/quickstart").cases if case.optimal]`
    """
    path = Path(folder)
    path = path.parent if path.name == layout.RESULTS else path
    for warning in _catch_up(path):
        warnings.warn(warning, stacklevel=2)
    with open_merged(path) as merged, reading(path / layout.RESULTS):
        manifest, state = merged.manifest, checked_state(merged)
        cases, runs = tuple(case_results(manifest, state)), tuple(run_results(manifest, state))
    for warning in state.warnings:
        warnings.warn(warning, stacklevel=2)
    return Campaign(path, cases, runs, manifest.attempts[-1]["config"], manifest, state)


def _catch_up(path: Path) -> list[str]:
    """Merge if the last attempt did not. Returns warnings."""
    if not (layout.rank_files(path) and needs_merge(path)):
        return []
    if (path / layout.RESULTS).exists():
        # Copying a folder may also leave its rank files the newer ones.
        with open_merged(path) as merged:
            is_whole = "ended" in merged.manifest.attempts[-1] and {*layout.rank_files(path)} <= {
                *merged.origins
            }
        if is_whole or live_holder(path, GLANCE_SECONDS):
            return []
    try:
        return merge(path)
    except StorageError as error:
        return [f"the newest results are not merged: {error}"]
