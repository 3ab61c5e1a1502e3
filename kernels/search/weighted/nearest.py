"""Each client's few nearest centers, kept in order through swaps.

A client's row of ranks ends in a bound, and lists exactly the centers that rank below it; spare places
repeat the bound. A closing shortens the list and an opening lengthens it, so the costly look at all
centers is needed only when a list runs short.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, kernel, signed, unsigned
from kernels.model import UNREACHABLE, Ints
from kernels.search.weighted.bits import Indices, at_most, select, unpack, word_count

Ranks: TypeAlias = NDArray[np.int64]

_SLOT = 2**32 - 1
NO_CENTER = UNREACHABLE << 32 | _SLOT
"""A rank above that of every center."""


@inlined
def ranked(distance: int, slot: int) -> int:
    """A distance and a slot as one number, which sorts by distance."""
    return signed(distance) << 32 | slot


@inlined
def distance_of(rank: int) -> int:
    return rank >> 32


@inlined
def slot_of(rank: int) -> int:
    return rank & _SLOT


class Nearest(NamedTuple):
    by_site: Ints
    ranks: Ranks
    """(clients, width)"""
    bound: Ints
    """(clients,): the distance of each row's bound, for vector comparisons."""
    depth: int
    """How many centers of each client must be listed."""
    with_ties: bool
    """Whether those that tie with the last of them must be too, as far as the width allows."""


def new_nearest(by_site: Ints, centers: Ints, depth: int, with_ties: bool, width: int) -> Nearest:
    clients = by_site.shape[1]
    ranks = np.full((clients, min(width, len(centers) + 1)), NO_CENTER, np.int64)
    nearest = Nearest(by_site, ranks, np.full(clients, UNREACHABLE, np.int32), depth, with_ties)
    _list_all(nearest, centers, np.empty(clients, np.uint32))
    return nearest


@kernel
def _list_all(nearest: Nearest, centers: Ints, found: Indices) -> None:
    for slot in range(len(centers)):
        row = nearest.by_site[centers[slot]]
        for client in select(row, nearest.bound, found):
            ranks = nearest.ranks[client]
            _insert(ranks, ranked(row[client], slot))
            nearest.bound[client] = distance_of(ranks[-1])


@inlined
def _insert(ranks: Ranks, rank: int) -> None:
    for place in range(len(ranks)):
        ranks[place], rank = min(ranks[place], rank), max(ranks[place], rank)


@inlined
def _replace(ranks: Ranks, leaving: int, entering: int) -> None:
    """Take one rank out of a row and put one in, without a branch. Either may lie beyond the bound."""
    current = ranks[0]
    for place in range(len(ranks) - 1):
        following = ranks[unsigned(place + 1)]
        kept = current if current < leaving else following
        ranks[place], entering, current = min(kept, entering), max(kept, entering), following
    ranks[-1] = min(current, entering)


@inlined
def replace_center(nearest: Nearest, centers: Ints, slot: int, site: int, changed: Indices) -> int:
    """Put a site in a slot. Lists and counts the clients for whom that matters within the depth."""
    closed, opened = nearest.by_site[centers[slot]], nearest.by_site[site]
    centers[slot], reached, count = site, 0, 0
    for word in range(word_count(len(opened))):
        within = at_most(closed, nearest.bound, word) | at_most(opened, nearest.bound, word)
        reached = unpack(within, word, changed, reached)
    last, ties = unsigned(nearest.depth - 1), _SLOT if nearest.with_ties else 0
    for client in changed[:reached]:
        ranks = nearest.ranks[client]
        leaving, entering = ranked(closed[client], slot), ranked(opened[client], slot)
        changed[unsigned(count)] = client
        count += min(leaving, entering) <= ranks[last] | ties
        _replace(ranks, leaving, entering)
        if (ranks[last] | ties >= ranks[-1]) & (ranks[-2] == ranks[-1]) & (ranks[-1] != NO_CENTER):
            _list_anew(ranks, nearest.by_site[:, client], centers)
        nearest.bound[client] = distance_of(ranks[-1])
    return count


@inlined
def _list_anew(ranks: Ranks, to_sites: Ints, centers: Ints) -> None:
    for place in range(len(ranks)):
        ranks[place] = NO_CENTER
    for slot in range(len(centers)):
        rank = ranked(to_sites[unsigned(centers[slot])], slot)
        if rank < ranks[-1]:
            _insert(ranks, rank)
