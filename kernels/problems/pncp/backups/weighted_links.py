"""Each center's list of the nearest other centers, and the shortest trip along those lists.

A trip has tried at most `backups` - 1 other centers when it moves on, and one more may have closed. So a
list needs the nearest `backups` + 1 other centers, and those that tie with the last of them.
A site that is open on trial takes part as the center of an extra slot, p.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, kernel, signed, unsigned
from kernels.model import MAX_DISTANCE, Ints, Longs
from kernels.problems.pncp.backups import MOST_TIE_STEPS, TOO_MANY_TIES
from kernels.search.weighted.bits import Bits, put
from kernels.search.weighted.nearest import Ranks, distance_of, ranked, slot_of
from kernels.search.weighted.radii import NO_ROUTE


class Links(NamedTuple):
    backups: int
    shortest_leg: int
    """No two sites are nearer to each other than this."""
    ranks: Ranks
    """(p + 1, p + 1): row k starts with `listed[k]` centers within `reach[k]` of slot k, nearest first."""
    listed: Longs
    reach: Longs
    tried: NDArray[np.bool_]
    """(p + 2,): scratch; all false between calls. The last entry stands for no slot."""
    stack: Longs
    """(backups, 4): scratch. Per leg: its start, the next place in that list, the length so far, its own."""


def new_links(between: Ints, p: int, backups: int) -> Links:
    # The bound by the shortest leg takes a pass over the matrix, which pays only on long trips.
    shortest = _shortest_leg(between) if backups > 3 else 0
    listed, reach = np.zeros((2, p + 1), np.int64)
    scratch = np.zeros(p + 2, np.bool_), np.empty((backups, 4), np.int64)
    return Links(backups, shortest, np.empty((p + 1, p + 1), np.int64), listed, reach, *scratch)


def _shortest_leg(between: Ints) -> int:
    sites = len(between)
    return int(between.ravel()[1:].reshape(sites - 1, sites + 1)[:, :-1].min())  # All but the diagonal.


@inlined
def link(links: Links, slot: int, other: int, distance: int) -> None:
    """Put the center of `other` in its place in the list of `slot`."""
    ranks, place, rank = links.ranks[slot], links.listed[slot], ranked(distance, other)
    while place > 0 and ranks[place - 1] > rank:
        ranks[place] = ranks[place - 1]
        place -= 1
    ranks[place] = rank
    links.listed[slot] += 1


@inlined
def unlink(links: Links, slot: int, other: int) -> None:
    ranks, count = links.ranks[slot], 0
    for place in range(links.listed[slot]):
        ranks[count] = ranks[place]
        count += slot_of(ranks[place]) != other
    links.listed[slot] = count


@inlined
def list_links(links: Links, slot: int, row: Ints, centers: Ints) -> None:
    """Make the list of a slot anew. `row` has the distances from its center to all sites."""
    links.listed[slot], reach = 0, MAX_DISTANCE
    for other in range(len(centers)):
        distance = signed(row[unsigned(centers[other])])
        if distance <= reach and other != slot:
            link(links, slot, other, distance)
            if links.listed[slot] > links.backups:
                reach = distance_of(links.ranks[slot, links.backups])
                while distance_of(links.ranks[slot, links.listed[slot] - 1]) > reach:
                    links.listed[slot] -= 1
    links.reach[slot] = reach


@kernel
def shortest_trip(links: Links, start: int, closed: int, reached: Bits, left: Bits) -> int:
    """The length of the trip from a slot once another has closed, by a depth-first search of the ties.

    It adds to `reached` the slots that it arrives at, and to `left` those that it moves on from. Closing any
    other slot, or changing any other slot's list, would leave the result as it is.
    """
    stack, tried, best, depth = links.stack, links.tried, NO_ROUTE, 0
    stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3] = start, 0, 0, NO_ROUTE
    tried[start] = tried[closed] = True
    put(left, start, True)
    for _ in range(2 * MOST_TIE_STEPS):
        here, place, length, leg = unsigned(stack[depth, 0]), stack[depth, 1], stack[depth, 2], NO_ROUTE
        while place < links.listed[here] and tried[slot_of(links.ranks[here, unsigned(place)])]:
            place += 1
        if place < links.listed[here]:
            leg = distance_of(links.ranks[here, unsigned(place)])
        legs_after = links.backups - 1 - depth
        if leg <= stack[depth, 3] and length + leg + legs_after * links.shortest_leg < best:
            following = slot_of(links.ranks[here, unsigned(place)])
            put(reached, following, True)
            if legs_after:
                stack[depth, 1], stack[depth, 3], tried[following] = place + 1, leg, True
                put(left, following, True)
                depth += 1
                stack[depth, 0], stack[depth, 1] = following, 0
                stack[depth, 2], stack[depth, 3] = length + leg, NO_ROUTE
                continue
            best = length + leg
        tried[here] = False
        depth -= 1
        if depth < 0:
            tried[closed] = False
            return best
    raise ValueError(TOO_MANY_TIES)
