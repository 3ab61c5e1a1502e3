"""The runs of one rank file, each with its own trace."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.tasks import Task
from runner.storage.layout import Origin, Rows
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
        reached = np.flatnonzero(self.values <= target)
        return float(self.times[reached[0]]) if len(reached) else None


NO_STEPS = Steps(np.empty(0), np.empty(0, np.int64))


class Turn(NamedTuple):
    """One run of a task. A task that was interrupted or failed has more than one."""

    run: Run
    origin: Origin
    trace: Steps


def joined(pieces: list[Steps]) -> Steps:
    return Steps(*map(np.concatenate, zip(NO_STEPS, *pieces, strict=True)))


def turns_in(part: RankRows) -> list[Turn]:
    traces = _traces(part)
    turns = []
    for run, origin in runs_in(part):
        has_trace = run.value != NOTHING and traces[run.task]
        turns.append(Turn(run, origin, traces[run.task].pop(0) if has_trace else NO_STEPS))
    return turns + [_cut_off(part, task, left[-1]) for task, left in traces.items() if left]


def _traces(part: RankRows) -> dict[Task, list[Steps]]:
    """A rank runs one task at a time, so a trace ends where the task changes or its clock starts again."""
    traces: dict[Task, list[Steps]] = defaultdict(list)
    for block in part.trace():
        times, values = block["time"].copy(), block["value"].copy()
        for first, end in pairwise([*_beginnings(block), len(block)]):
            case, method, seed, *_ = block[first].item()
            earlier, piece = (
                traces[Task(case, method.decode(), seed)],
                Steps(times[first:end], values[first:end]),
            )
            if first == 0 and earlier and earlier[-1].times[-1] <= piece.times[0]:
                piece = joined([earlier.pop(), piece])
            earlier.append(piece)
    return traces


def _beginnings(block: Rows) -> list[int]:
    begins = np.ones(len(block), bool)
    begins[1:] = block["time"][1:] < block["time"][:-1]
    for column in Task._fields:
        begins[1:] |= block[column][1:] != block[column][:-1]
    return np.flatnonzero(begins).tolist()


def _cut_off(part: RankRows, task: Task, trace: Steps) -> Turn:
    """A run that was killed has left no record, but it worked until the rank's last solution at least."""
    seconds = float(trace.times[-1])
    ended = float(max(part.solutions["when"].max(initial=0), part.runs["ended"].max(initial=0)))
    run = Run(task, "interrupted", ended - seconds, ended, int(trace.values[-1]), seconds, seconds)
    return Turn(run, part.origin, trace)
