"""Short lists of the nearest centers, nearest first: the papers' c1, c2 and c3.

An entry packs a distance and the slot of a center into one integer, which sorts by distance.
"""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, kernel
from kernels.model import UNREACHABLE, Ints

Entries: TypeAlias = NDArray[np.int64]

_SLOT_BITS = 32
_SLOT_MASK = 2**_SLOT_BITS - 1

FAR = UNREACHABLE + 1
"""The distance to a center that does not exist."""

EMPTY = FAR << _SLOT_BITS | _SLOT_MASK
"""What fills a list that is longer than there are centers."""


@inlined
def entry(distance: int, slot: int) -> int:
    return distance << _SLOT_BITS | slot


@inlined
def distance_of(packed: int) -> int:
    return packed >> _SLOT_BITS


@inlined
def slot_of(packed: int) -> int:
    return packed & _SLOT_MASK


@inlined
def insert(ranking: Entries, packed: int) -> None:
    """Put an entry in its place. The farthest one drops out."""
    for rank in range(len(ranking)):
        ranking[rank], packed = min(ranking[rank], packed), max(ranking[rank], packed)


@kernel
def rank_centers(nearest: Entries, by_site: Ints, centers: Ints) -> None:
    """Fill every client's row of `nearest`."""
    nearest[:] = EMPTY
    for slot in range(len(centers)):
        for client in range(len(nearest)):
            packed = entry(by_site[centers[slot], client], slot)
            if packed < nearest[client, -1]:
                insert(nearest[client], packed)


@kernel
def rerank_slot(nearest: Entries, by_site: Ints, centers: Ints, slot: int) -> None:
    """`Update` (2023, Algorithm 2), for lists of any length, after `slot` has got a new center."""
    row = by_site[centers[slot]]
    for client in range(len(nearest)):
        ranking = nearest[client]
        packed, last = entry(row[client], slot), ranking[-1]
        if _remove(ranking, slot) and packed > last:
            ranking[-1] = _next_after(last, by_site, centers, client)
        elif packed < ranking[-1]:
            insert(ranking, packed)


@inlined
def _remove(ranking: Entries, slot: int) -> bool:
    for rank in range(len(ranking)):
        if slot_of(ranking[rank]) == slot:
            for later in range(rank + 1, len(ranking)):
                ranking[later - 1] = ranking[later]
            ranking[-1] = EMPTY
            return True
    return False


@inlined
def _next_after(last: int, by_site: Ints, centers: Ints, client: int) -> int:
    least = EMPTY
    for slot in range(len(centers)):
        packed = entry(by_site[centers[slot], client], slot)
        least = min(least, packed if packed > last else EMPTY)
    return least
