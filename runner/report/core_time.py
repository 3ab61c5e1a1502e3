"""A case's best value and lower bound over time, on a clock that adds up the time of all its tasks.

That clock stands still while the case waits in the queue or the campaign is stopped.
"""

from typing import NamedTuple

import numpy as np

from runner.report.traces import Floats, Steps, TracedRun, joined


class Convergence(NamedTuple):
    best: Steps
    bound: Steps
    seconds: float
    finder: str | None
    """The method that first reached the best value."""

    @property
    def found_after(self) -> float | None:
        return float(self.best.times[-1]) if len(self.best.times) else None

    @property
    def proved_after(self) -> float | None:
        if self.found_after is None or self.bound.values[-1:].tolist() != [self.best.values[-1]]:
            return None
        return max(self.found_after, float(self.bound.times[-1]))


def convergence_of(
    runs: list[TracedRun], bounds: list[tuple[float, int]], property2: int | None
) -> Convergence:
    """`bounds` are pairs of a Unix time and a value."""
    runs = [traced for traced in runs if traced.run.status != "skipped"]
    ends = np.array([traced.run.ended for traced in runs])
    starts = ends - [traced.run.time for traced in runs]
    traces = [
        Steps(start + traced.trace.times, traced.trace.values)
        for start, traced in zip(starts, runs, strict=True)
    ]
    best = _records(joined(traces), sign=1)
    known = bounds if property2 is None else [(0.0, property2), *bounds]
    bound = _records(
        Steps(np.array([when for when, _ in known]), np.array([value for _, value in known], int)), -1
    )
    finishes = [
        (trace.values[-1], trace.times[-1], traced.run.task.method)
        for trace, traced in zip(traces, runs, strict=True)
        if len(trace.times)
    ]
    return Convergence(
        Steps(time_spent(starts, ends, best.times), best.values),
        Steps(time_spent(starts, ends, bound.times), bound.values),
        sum(traced.run.time for traced in runs),
        min(finishes)[2] if finishes else None,
    )


def time_spent(starts: Floats, ends: Floats, moments: Floats) -> Floats:
    """How much of the given intervals lies before each moment."""
    if not len(starts):
        return np.zeros(len(moments))
    edges = np.concatenate([starts, ends])
    order = edges.argsort(kind="stable")
    running = np.where(order < len(starts), 1, -1).cumsum()
    spent = np.append(0, (running[:-1] * np.diff(edges[order])).cumsum())
    return np.interp(moments, edges[order], spent)


def _records(steps: Steps, sign: int) -> Steps:
    """In order of time, the steps that are lower than all before them, or higher if `sign` is -1."""
    order = steps.times.argsort(kind="stable")
    times, values = steps.times[order], steps.values[order]
    is_record = np.ones(len(values), bool)
    is_record[1:] = np.diff(np.minimum.accumulate(sign * values)) < 0
    return Steps(times[is_record], values[is_record])
