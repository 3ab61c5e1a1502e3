"""What a search kernel shares with its caller: when to stop, the best solution, and the improvements."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import kernel
from kernels.jit.clock import now
from kernels.model import UNSERVED, Case, Ints

NO_VALUE = UNSERVED + 1
"""Worse than any solution."""

_TRACE_CAPACITY = 1024

_STATUS = np.dtype(
    [
        ("value", np.int64),  # of `Progress.best`
        ("iterations", np.int64),
        ("traced", np.int64),  # the rows of `Progress.trace` that this slice has filled
        ("shared_value", np.int64),  # of `Progress.shared`
        ("unserved", np.int64),  # the value of an infeasible solution
        ("goal", np.int64),  # stop at a value this good
        ("last_iteration", np.int64),  # stop at this count
        ("deadline", np.float64),  # stop at this reading of the clock
        ("origin", np.float64),  # the clock less this is the search time
    ]
)
_TRACE = np.dtype([("time", np.float64), ("iteration", np.int64), ("value", np.int64)])


class Progress(NamedTuple):
    status: Any
    """A record of scalars, which kernels change in place."""
    best: Ints
    """(p,): the best centers that this search has found itself."""
    shared: Ints
    """(p,): the best centers that it has been offered."""
    trace: NDArray[np.void]
    """The improvements of this slice."""


def new_progress(case: Case) -> Progress:
    p = case.p
    status = np.zeros(1, _STATUS)[0]
    status["value"] = status["shared_value"] = NO_VALUE
    status["unserved"] = case.unserved
    return Progress(status, np.zeros(p, np.int32), np.zeros(p, np.int32), np.zeros(_TRACE_CAPACITY, _TRACE))


@kernel
def record(progress: Progress, value: int, centers: Ints) -> None:
    """Keep the first p of `centers` if they beat both this search's best and the best offered to it."""
    status = progress.status
    value = min(value, status.unserved)
    if value >= min(status.value, status.shared_value):
        return
    status.value = value
    for slot in range(len(progress.best)):
        progress.best[slot] = centers[slot]
    row = progress.trace[status.traced]
    row.time, row.iteration, row.value = now() - status.origin, status.iterations, value
    status.traced += 1


@kernel
def must_pause(progress: Progress) -> bool:
    """Whether the slice is over for a reason other than time. Ask after every `record`."""
    status = progress.status
    return (
        status.value <= status.goal
        or status.iterations >= status.last_iteration
        or status.traced == _TRACE_CAPACITY
    )


@kernel
def out_of_time(progress: Progress) -> bool:
    return now() >= progress.status.deadline
