"""How penalties rise and are forgotten.

A client's penalty is its *base* plus the number of steps that it has been violated since the last *reset*.
A reset adds those steps to its `frequency` f, and makes the penalty

    base = 1 + scale * (f + mean(f) / 4),  with scale = min(1, _MEAN_BASE / mean(f)).

So the base says which clients are hard in the long run, and is small enough for a few steps to outweigh it.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, signed, unsigned
from kernels.search.weighted.bits import Indices
from kernels.search.weighted.operations import charge_more
from kernels.search.weighted.scores import UNIT, Penalties, Scores

_MEAN_BASE = 10
_FADING = 8
"""A reset takes 2 to the power of minus this off each frequency."""
_HARDEST_STEPS = 20


class Memory(NamedTuple):
    frequency: NDArray[np.int64]
    """(clients,): in units of `UNIT`."""
    base: Penalties
    """(clients,)"""


def new_memory(clients: int) -> Memory:
    return Memory(np.zeros(clients, np.int64), np.full(clients, UNIT, np.int64))


@inlined
def raise_penalties(state: Any, scores: Scores) -> None:
    """Add one to the penalty of each violated client."""
    for client in scores.violated[: scores.head.violations]:
        scores.penalty[client] += UNIT
        charge_more(state, scores, client, signed(UNIT))


@inlined
def reset_penalties(state: Any, scores: Scores, memory: Memory, hardest: Indices) -> None:
    """The `hardest` clients count as violated for some steps more."""
    frequency, base, penalty, total = memory.frequency, memory.base, scores.penalty, 1
    for client in hardest:
        frequency[client] += _HARDEST_STEPS * UNIT
    for client in range(len(base)):
        frequency[client] += penalty[client] - base[client] - (frequency[client] >> _FADING)
        total += frequency[client]
    mean = total / (UNIT * len(base))
    scale = min(1.0, _MEAN_BASE / mean)
    floor, factor = 1.5 + scale * mean / 4, scale / UNIT
    for client in range(len(base)):
        base[client] = UNIT * int(floor + factor * frequency[client])
        change = base[client] - penalty[client]
        if change != 0:
            penalty[client] += change
            charge_more(state, scores, unsigned(client), change)
