"""The runs of one rank file, each with its own trace."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.tasks import Task
from runner.storage.layout import Origin
from runner.storage.rank_rows import RankRows
from runner.storage.records import NOTHING, Run
from runner.storage.state import runs_in

Floats: TypeAlias = NDArray[np.float64]


class Steps(NamedTuple):
    """A fixed-point value that changes at the given times."""

    times: Floats
    values: NDArray[np.int64]

    def reaches(self, target: int) -> float | None:
        """The first time at which the value is `target` or less."""
        return next(iter(self.times[self.values <= target].tolist()), None)


NO_STEPS = Steps(np.empty(0), np.empty(0, np.int64))


class TracedRun(NamedTuple):
    """One run of a task. A task that was interrupted or failed has more than one."""

    run: Run
    origin: Origin
    trace: Steps


def joined(pieces: list[Steps]) -> Steps:
    return Steps(*map(np.concatenate, zip(NO_STEPS, *pieces, strict=True)))


def traced_runs(rows: RankRows) -> list[TracedRun]:
    traces = _traces(rows)
    runs = [
        TracedRun(
            run, origin, traces[run.task].pop(0) if run.value != NOTHING and traces[run.task] else NO_STEPS
        )
        for run, origin in runs_in(rows)
    ]
    return runs + [_killed_run(rows, task, left[-1]) for task, left in traces.items() if left]


def _traces(rows: RankRows) -> dict[Task, list[Steps]]:
    """A rank runs one task at a time, so a trace ends where the task changes or its clock starts again."""
    traces: dict[Task, list[Steps]] = defaultdict(list)
    if blocks := list(rows.trace()):
        points = np.concatenate(blocks)
        tasks, times, values = points[list(Task._fields)], points["time"].copy(), points["value"].copy()
        begins = np.diff(times, prepend=np.inf) < 0
        begins[1:] |= tasks[1:] != tasks[:-1]
        for first, end in pairwise([*np.flatnonzero(begins), len(points)]):
            case, method, seed = tasks[first].item()
            traces[Task(case, method.decode(), seed)].append(Steps(times[first:end], values[first:end]))
    return traces


def _killed_run(rows: RankRows, task: Task, trace: Steps) -> TracedRun:
    """A run that was killed has left no record, but it worked until the rank's last solution at least."""
    seconds = float(trace.times[-1])
    ended = float(max(rows.solutions["when"].max(initial=0), rows.runs["ended"].max(initial=0)))
    run = Run(task, "interrupted", ended - seconds, ended, int(trace.values[-1]), seconds, seconds)
    return TracedRun(run, rows.origin, trace)
