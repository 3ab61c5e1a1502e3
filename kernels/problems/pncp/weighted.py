"""The p-next center problem for the `weighted` search.

Only two closings can change a client's cost: that of its first center, and that of this center's backup.
To price a site, it is put on trial in an extra slot, p, and the clients that it could affect are judged anew.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import implements, inlined, kernel, signed, unsigned
from kernels.model import UNREACHABLE, Distances, Ints
from kernels.problems.pncp.weighted_fronts import Fronts, find_fronts, front_of, new_fronts
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Bits, Indices, at_most, put, unpack, word_count
from kernels.search.weighted.nearest import distance_of, ranked, slot_of
from kernels.search.weighted.scores import Scores, Weights, book, set_verdict

Ranks = NDArray[np.int64]
_NO_SITE = UNREACHABLE + 1
"""The distance to the site on trial when there is none."""


class Backups(NamedTuple):
    centers: Ints
    by_client: Ints
    between: Ints
    fronts: Fronts
    backups: Ranks
    """(p + 2, 2): the ranks of each center's two nearest other centers."""
    trial: Ranks
    """The same, with the site on trial."""
    at_risk: Bits
    """The clients that are violated, or would be by some closing."""
    touched: Bits
    """Scratch, empty between calls."""
    found: Indices
    """Scratch."""


def new_state(distances: Distances, centers: Ints) -> Backups:
    backups, trial = np.full((2, len(centers) + 2, 2), UNREACHABLE << 32 | len(centers) + 1, np.int64)
    _find_backups(distances.between, centers, backups)
    at_risk, touched = np.zeros((2, word_count(distances.clients)), np.int64)
    found = np.empty(max(distances.by_site.shape), np.uint32)
    fronts = new_fronts(distances, centers)
    return Backups(
        centers, distances.by_client, distances.between, fronts, backups, trial, at_risk, touched, found
    )


@kernel
def _find_backups(between: Ints, centers: Ints, backups: Ranks) -> None:
    for slot in range(len(centers)):
        backups[slot, 0], backups[slot, 1] = _two_nearest(between, centers, centers[slot])


@inlined
def _two_nearest(between: Ints, centers: Ints, site: int) -> tuple[int, int]:
    row = between[site]
    first = second = ranked(UNREACHABLE, len(centers) + 1)
    for slot in range(len(centers)):
        if centers[slot] != site:
            rank = ranked(row[unsigned(centers[slot])], slot)
            first, second = min(first, rank), min(second, max(first, rank))
    return first, second


@inlined
def _onward(backups: Ranks, slot: int, closed: int) -> int:
    """The rank of a center by the way to its backup, once a slot has closed."""
    backup = backups[slot, 1] if slot_of(backups[slot, 0]) == closed else backups[slot, 0]
    return ranked(distance_of(backup), slot)


@inlined
def _cost(backups: Ranks, front: Indices, near: int, horizon: int, to_trial: int, closed: int) -> int:
    """A client's cost, ranked with its first center, once a slot (or -1) has closed."""
    if near < horizon and front[0] != closed:
        way, onward = near, _onward(backups, front[0], closed)
    else:
        way, onward = horizon, ranked(UNREACHABLE, len(backups) - 1)
        for slot in front:
            if slot != closed:
                onward = min(onward, _onward(backups, slot, closed))
    if to_trial <= way:
        by_trial = _onward(backups, unsigned(len(backups) - 2), closed)
        way, onward = to_trial, by_trial if to_trial < way else min(onward, by_trial)
    return ranked(way, 0) + onward


@inlined
def _verdict(
    fronts: Fronts, centers: Ints, backups: Ranks, radius: int, client: int, to_trial: int
) -> tuple[int, int]:
    always, never = len(centers), len(centers) + 1
    front, near, horizon = front_of(fronts, centers, client), fronts.near[client], fronts.horizon[client]
    cost = _cost(backups, front, near, horizon, to_trial, -1)
    first = slot_of(cost)
    needs_first = (
        first >= always or distance_of(_cost(backups, front, near, horizon, to_trial, first)) > radius
    )
    if distance_of(cost) > radius:
        return always, never if needs_first else first
    backup = slot_of(backups[first, 0])
    needs_backup = (
        backup < always and distance_of(_cost(backups, front, near, horizon, to_trial, backup)) > radius
    )
    return first if needs_first and first < always else never, backup if needs_backup else never


@inlined
def _judge(state: Backups, scores: Scores, client: int) -> None:
    first, second = _verdict(state.fronts, state.centers, state.backups, scores.head.radius, client, _NO_SITE)
    if first != scores.verdict[0, client] or second != scores.verdict[1, client]:
        set_verdict(scores, client, first, second)
        put(state.at_risk, client, min(first, second) <= len(state.centers))


@inlined
def _touch(touched: Bits, clients: Bits) -> None:
    for word in range(len(touched)):
        touched[word] |= clients[word]


@implements(operations.judge_all, Backups)
def judge_all(state: Backups, scores: Scores) -> None:
    for client in range(len(scores.weight)):
        _judge(state, scores, unsigned(client))


@implements(operations.worst_cost, Backups)
def worst_cost(state: Backups, scores: Scores) -> int:
    fronts, worst = state.fronts, 0
    for index in range(len(scores.weight)):
        client = unsigned(index)
        front = front_of(fronts, state.centers, client)
        worst = max(
            worst, _cost(state.backups, front, fronts.near[client], fronts.horizon[client], _NO_SITE, -1)
        )
    return distance_of(worst)


@implements(operations.helpful_sites, Backups)
def helpful_sites(state: Backups, scores: Scores, client: int, found: Indices) -> int:
    """The sites that would be the client's first center, or would back up a present one in time."""
    fronts, radius, count = state.fronts, scores.head.radius, 0
    front, near = front_of(fronts, state.centers, client), fronts.near[client]
    nearest = front[:1] if near < fronts.horizon[client] else front
    row = state.by_client[client]
    for word in range((len(row) + 63) >> 6):
        sites = at_most(row, min(near, radius), word)
        for slot in nearest:
            sites |= at_most(state.between[state.centers[slot]], radius - near, word)
        count = unpack(sites, word, found, count)
    return count


@implements(operations.price_opening, Backups)
def price_opening(state: Backups, scores: Scores, site: int, prices: Weights) -> None:
    fronts, centers, trial, touched = state.fronts, state.centers, state.trial, state.touched
    p, radius, row = len(centers), scores.head.radius, state.fronts.by_site[site]
    trial[p, 0], trial[p, 1] = _two_nearest(state.between, centers, site)
    for slot in range(p):
        first, second = state.backups[slot, 0], state.backups[slot, 1]
        rank = ranked(state.between[unsigned(centers[slot]), site], p)
        trial[slot, 0], trial[slot, 1] = min(first, rank), min(second, max(first, rank))
        if rank < second:
            _touch(touched, fronts.members[slot])
    # A client that is not at risk can only be harmed: by being drawn to the site, whose backup is too far.
    harmless, count = radius - distance_of(trial[p, 1]), 0
    for word in range(len(touched)):
        drawn, at_risk = at_most(row, fronts.horizon, word), state.at_risk[word]
        affected = (drawn | touched[word]) & at_risk | drawn & ~at_most(row, harmless, word)
        count, touched[word] = unpack(affected, word, state.found, count), 0
    for client in state.found[:count]:
        first, second = _verdict(fronts, centers, trial, radius, client, signed(row[client]))
        book(prices, scores.verdict[0, client], scores.verdict[1, client], -scores.weight[client])
        book(prices, first, second, scores.weight[client])


@implements(operations.swap, Backups)
def swap(state: Backups, scores: Scores, site: int, slot: int) -> None:
    fronts, centers, backups, touched = state.fronts, state.centers, state.backups, state.touched
    centers[slot], count = site, 0
    for word in range(len(touched)):
        touched[word] = fronts.members[slot, word] | at_most(fronts.by_site[site], fronts.horizon, word)
        count = unpack(touched[word], word, state.found, count)
    find_fronts(fronts, centers, state.found[:count])
    for other in range(len(centers)):
        first, second = backups[other, 0], backups[other, 1]
        lost = slot == other or slot == slot_of(first) or slot == slot_of(second)
        if lost or ranked(state.between[centers[other], site], slot) < second:
            backups[other, 0], backups[other, 1] = _two_nearest(state.between, centers, centers[other])
            _touch(touched, fronts.members[other])
    count = 0
    for word in range(len(touched)):
        count, touched[word] = unpack(touched[word], word, state.found, count), 0
    for client in state.found[:count]:
        _judge(state, scores, client)
