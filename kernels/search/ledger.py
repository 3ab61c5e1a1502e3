"""What a running search kernel and its caller know of each other: the slice, the best solution, the trace."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import kernel
from kernels.jit.clock import now
from kernels.model import UNREACHABLE, Ints

NO_VALUE = UNREACHABLE + 1
"""Worse than any solution."""

_TRACE_CAPACITY = 1024

_TALLY = np.dtype(
    [
        ("value", np.int64),  # of `Ledger.best`
        ("iterations", np.int64),
        ("traced", np.int64),  # the rows of `Ledger.trace` that this slice has filled
        ("shared_value", np.int64),  # of `Ledger.shared`
        ("goal", np.int64),  # stop at a value this good
        ("last_iteration", np.int64),  # stop at this count
        ("deadline", np.float64),  # stop at this reading of the clock
        ("origin", np.float64),  # the clock less this is the search time
    ]
)
_TRACE = np.dtype([("time", np.float64), ("iteration", np.int64), ("value", np.int64)])


class Ledger(NamedTuple):
    tally: Any
    """A record of scalars, which kernels change in place."""
    best: Ints
    """(p,): the best centers that this search has found itself."""
    shared: Ints
    """(p,): the best centers that it has been offered."""
    trace: NDArray[np.void]
    """The improvements of this slice."""


def new_ledger(p: int) -> Ledger:
    tally = np.zeros(1, _TALLY)[0]
    tally["value"] = tally["shared_value"] = NO_VALUE
    return Ledger(tally, np.zeros(p, np.int32), np.zeros(p, np.int32), np.zeros(_TRACE_CAPACITY, _TRACE))


@kernel
def record(ledger: Ledger, value: int, centers: Ints) -> None:
    """Keep the first p of `centers` if they beat both this search's best and the best offered to it."""
    tally = ledger.tally
    value = min(value, UNREACHABLE)
    if value >= min(tally.value, tally.shared_value):
        return
    tally.value = value
    for slot in range(len(ledger.best)):
        ledger.best[slot] = centers[slot]
    row = ledger.trace[tally.traced]
    row.time, row.iteration, row.value = now() - tally.origin, tally.iterations, value
    tally.traced += 1


@kernel
def must_pause(ledger: Ledger) -> bool:
    """Whether the slice is over for a reason other than time. Ask after every `record`."""
    tally = ledger.tally
    return (
        tally.value <= tally.goal
        or tally.iterations >= tally.last_iteration
        or tally.traced == _TRACE_CAPACITY
    )


@kernel
def out_of_time(ledger: Ledger) -> bool:
    return now() >= ledger.tally.deadline
