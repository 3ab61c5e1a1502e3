"""The anchor: the centers that a stalled search goes back to.

They are the latest that came nearest to serving everyone within the radius, by the sum of the base penalties
of the clients that they violate. Those penalties rise over time, so the anchor does not stay put.
"""

from typing import Any, NamedTuple

import numpy as np

from kernels.jit import inlined, view
from kernels.model import Case, Ints, Longs
from kernels.search.weighted.bits import Indices
from kernels.search.weighted.penalties import Memory
from kernels.search.weighted.scores import Scores


class Anchor(NamedTuple):
    centers: Ints
    violated: Indices
    """(clients,): the clients that they violate come first."""
    violations: Longs
    """(1,): how many those are; 0 until the search has an anchor at this radius."""


def new_anchor(case: Case) -> Anchor:
    violated = np.zeros(case.distances.clients, np.uint32)
    return Anchor(np.zeros(case.p, np.int32), violated, np.zeros(1, np.int64))


@view
def violated_by(anchor: Anchor) -> Indices:
    return anchor.violated[: anchor.violations[0]]


@inlined
def drop_anchor(anchor: Anchor, centers: Ints) -> None:
    """Leave `centers` as a place to go to, and let the next call of `follow_anchor` take what it is given."""
    anchor.violations[0] = 0
    _copy(centers, anchor.centers)


@inlined
def follow_anchor(anchor: Anchor, centers: Ints, scores: Scores, memory: Memory) -> int:
    """Move the anchor to `centers` unless they are worse. Returns by how much they are better."""
    violated, gain = scores.violated[: scores.head.violations], 1
    if anchor.violations[0]:
        gain = _base_of(memory, violated_by(anchor)) - _base_of(memory, violated)
    if gain >= 0:
        anchor.violations[0] = len(violated)
        _copy(centers, anchor.centers)
        _copy(violated, anchor.violated)
    return gain


@inlined
def _base_of(memory: Memory, clients: Indices) -> int:
    total = 0
    for client in clients:
        total += memory.base[client]
    return total


@inlined
def _copy(source: Any, target: Any) -> None:
    for index in range(len(source)):
        target[index] = source[index]
