"""A client's front: the centers that could be its first, now or after any one center has closed."""

from typing import NamedTuple

import numpy as np

from kernels.jit import kernel, unsigned, view
from kernels.model import UNREACHABLE, Distances, Ints
from kernels.search.weighted.bits import Bits, Indices, put, select, word_count

_STORED = 16


class Fronts(NamedTuple):
    by_site: Ints
    near: Ints
    """(clients,): the distance to the nearest center."""
    horizon: Ints
    """(clients,): the distance to the second nearest, which may be the same. The front lies within it."""
    size: Ints
    """(clients,)"""
    slots: Indices
    """(clients, _STORED): the front, a nearest center first. A larger one is listed on demand."""
    members: Bits
    """(p, words): the clients that have a slot in their front."""
    distances: Ints
    """(p,): scratch."""
    found: Indices
    """(p,): scratch."""


def new_fronts(distances: Distances, centers: Ints) -> Fronts:
    clients, p = distances.clients, len(centers)
    near, horizon, size = np.zeros((3, clients), np.int32)
    slots, members = np.zeros((clients, _STORED), np.uint32), np.zeros((p, word_count(clients)), np.int64)
    fronts = Fronts(
        distances.by_site, near, horizon, size, slots, members, np.empty(p, np.int32), np.empty(p, np.uint32)
    )
    find_fronts(fronts, centers, np.arange(clients, dtype=np.uint32))
    return fronts


@kernel
def find_fronts(fronts: Fronts, centers: Ints, clients: Indices) -> None:
    """Work out the fronts of some clients afresh."""
    for client in clients:
        if fronts.size[client] > _STORED:
            for slot in range(len(centers)):
                put(fronts.members[slot], client, False)
        else:
            for slot in fronts.slots[client, : fronts.size[client]]:
                put(fronts.members[slot], client, False)
        front = fronts.found[: _list_front(fronts, centers, client)]
        fronts.size[client] = len(front)
        for index in range(len(front)):
            put(fronts.members[front[index]], client, True)
            if index < _STORED:
                fronts.slots[client, index] = front[index]


@kernel
def _list_front(fronts: Fronts, centers: Ints, client: int) -> int:
    near = horizon = UNREACHABLE
    for slot in range(len(centers)):
        distance = fronts.distances[slot] = fronts.by_site[unsigned(centers[slot]), client]
        near, horizon = min(near, distance), min(horizon, max(near, distance))
    fronts.near[client], fronts.horizon[client] = near, horizon
    front = select(fronts.distances, min(horizon, UNREACHABLE - 1), fronts.found)
    for index in range(1, len(front)):
        if fronts.distances[front[index]] < horizon:
            front[0], front[index] = front[index], front[0]
    return len(front)


@view
def front_of(fronts: Fronts, centers: Ints, client: int) -> Indices:
    """The slots of a client's front, a nearest center first. Valid until the next call."""
    if fronts.size[client] > _STORED:
        return fronts.found[: _list_front(fronts, centers, client)]
    return fronts.slots[client, : fronts.size[client]]
