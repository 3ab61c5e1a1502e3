"""The p-next center problem for the `weighted` search.

To price a site, it is put on trial, and the few clients that it could affect are judged anew.
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import implements, inlined, kernel, signed, unsigned
from kernels.model import Distances, Ints
from kernels.problems.pncp.weighted_verdict import NO_TRIAL, front_of, ranked_cost, verdict
from kernels.search.ledger import NO_VALUE
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Bits, Indices, at_most, drain, put, unpack, word_count
from kernels.search.weighted.extremes import largest
from kernels.search.weighted.nearest import (
    NO_CENTER,
    Nearest,
    Ranks,
    distance_of,
    new_nearest,
    ranked,
    replace_center,
    slot_of,
)
from kernels.search.weighted.scores import Scores, Weights, book, set_verdict

START_IN_PAIRS = True
"""Spread out singly, the centers would have their backups as far away as can be."""


class Backups(NamedTuple):
    centers: Ints
    by_client: Ints
    between: Ints
    symmetric: bool
    """Whether a row of `between` can stand in for a column, which is slow to read."""
    nearest: Nearest
    backups: Ranks
    """(p + 1, 2): the ranks of each center's two nearest other centers."""
    trial: Ranks
    """The same, with the site on trial."""
    horizon: Ints
    """(clients,): the distance to the second nearest center. No center beyond it can become the first."""
    cost: Ints
    """(clients,)"""
    holds_to: Ints
    """(clients,): the least radius at which the verdict holds."""
    at_risk: Bits
    """The clients that are violated, or would be by some closing."""
    touched: Bits
    """The clients to be judged anew; empty between calls."""
    found: Indices
    """(clients,): scratch."""
    spare: Ranks
    """(p + 1,): scratch."""


def pricing_work(clients: int, p: int) -> int:
    return clients + 64 * clients // p + 8 * p


def new_state(distances: Distances, centers: Ints) -> Backups:
    by_client, by_site, between = distances
    nearest = new_nearest(by_site, centers, depth=2, with_ties=True, width=12)
    backups, trial = np.empty((2, len(centers) + 1, 2), np.int64)
    horizon, cost, holds_to = np.full((3, distances.clients), NO_VALUE, np.int32)
    at_risk, touched = np.zeros((2, word_count(distances.clients)), np.int64)
    found, spare = np.empty(distances.clients, np.uint32), np.empty(len(centers) + 1, np.int64)
    symmetric = between is by_client is by_site
    state = Backups(
        centers,
        by_client,
        between,
        symmetric,
        nearest,
        backups,
        trial,
        horizon,
        cost,
        holds_to,
        at_risk,
        touched,
        found,
        spare,
    )
    _survey(state)
    return state


@kernel
def _survey(state: Backups) -> None:
    centers, backups = state.centers, state.backups
    for slot in range(len(centers)):
        backups[slot, 0], backups[slot, 1] = _two_nearest(state.between[centers[slot]], centers, slot)
    for client in range(len(state.cost)):
        front = front_of(state.nearest, centers, unsigned(client), state.spare)
        state.cost[client] = distance_of(ranked_cost(front, backups, NO_TRIAL, -1))


@inlined
def _two_nearest(row: Ints, centers: Ints, own_slot: int) -> tuple[int, int]:
    first = second = NO_CENTER
    for slot in range(len(centers)):
        rank = NO_CENTER if slot == own_slot else ranked(row[unsigned(centers[slot])], slot)
        first, second = min(first, rank), min(second, max(first, rank))
    return first, second


@inlined
def _way_to(state: Backups, site: int, slot: int) -> int:
    """The distance from a slot's center to a site."""
    center = unsigned(state.centers[slot])
    return state.between[site, center] if state.symmetric else state.between[center, site]


@inlined
def _touch_clients(state: Backups, slot: int, within: int) -> None:
    """Touch the clients within a distance of a slot's center, for whom it is or could become the first."""
    row = state.nearest.by_site[state.centers[slot]]
    for word in range(len(state.touched)):
        state.touched[word] |= at_most(row, state.horizon, word) & at_most(row, within, word)


@inlined
def _judge_touched(state: Backups, scores: Scores) -> None:
    for client in state.found[: drain(state.touched, state.found)]:
        front = front_of(state.nearest, state.centers, client, state.spare)
        first, second, cost, holds_to = verdict(front, state.backups, NO_TRIAL, scores.head.radius)
        state.horizon[client], state.cost[client], state.holds_to[client] = (
            distance_of(front[1]),
            cost,
            holds_to,
        )
        set_verdict(scores, client, first, second)
        put(state.at_risk, client, min(first, second) <= len(state.centers))


@implements(operations.judge_all, Backups)
def judge_all(state: Backups, scores: Scores) -> None:
    for client in range(len(state.holds_to)):
        if state.holds_to[client] > scores.head.radius:
            put(state.touched, unsigned(client), True)
    _judge_touched(state, scores)


@implements(operations.worst_cost, Backups)
def worst_cost(state: Backups, scores: Scores) -> int:
    return largest(state.cost)


@implements(operations.helpful_sites, Backups)
def helpful_sites(state: Backups, scores: Scores, client: int, found: Indices) -> int:
    """The sites that would be the client's first center, or would back up a present one in time."""
    front = front_of(state.nearest, state.centers, client, state.spare)
    row, near, radius, count = state.by_client[client], distance_of(front[0]), scores.head.radius, 0
    for word in range(word_count(len(row))):
        sites, place = at_most(row, min(near, radius), word), 0
        while distance_of(front[place]) == near <= radius:
            sites |= at_most(state.between[state.centers[slot_of(front[place])]], radius - near, word)
            place += 1
        count = unpack(sites, word, found, count)
    return count


@implements(operations.price_opening, Backups)
def price_opening(state: Backups, scores: Scores, site: int, prices: Weights) -> None:
    trial, touched, p, radius = state.trial, state.touched, len(state.centers), scores.head.radius
    trial[p, 0], trial[p, 1] = _two_nearest(state.between[site], state.centers, p)
    for slot in range(p):
        first, second, way = state.backups[slot, 0], state.backups[slot, 1], _way_to(state, site, slot)
        trial[slot, 0], trial[slot, 1] = min(first, ranked(way, p)), min(second, max(first, ranked(way, p)))
        if way < distance_of(second) and way <= radius:
            _touch_clients(state, slot, radius - way)
    # A client that is not at risk can only be harmed: by being drawn to the site, whose backup is too far.
    row, harmless = state.nearest.by_site[site], radius - distance_of(trial[p, 1])
    for word in range(len(touched)):
        drawn = at_most(row, state.horizon, word)
        touched[word] = (drawn | touched[word]) & state.at_risk[word] | drawn & ~at_most(row, harmless, word)
    for client in state.found[: drain(touched, state.found)]:
        front = front_of(state.nearest, state.centers, client, state.spare)
        first, second, _, _ = verdict(front, trial, signed(row[client]), radius)
        book(prices, scores.verdict[0, client], scores.verdict[1, client], -scores.weight[client])
        book(prices, first, second, scores.weight[client])


@implements(operations.swap, Backups)
def swap(state: Backups, scores: Scores, site: int, slot: int) -> None:
    centers, backups = state.centers, state.backups
    for client in state.found[: replace_center(state.nearest, centers, slot, site, state.found)]:
        put(state.touched, client, True)
    for other in range(len(centers)):
        lost = slot in (other, slot_of(backups[other, 0]), slot_of(backups[other, 1]))
        if lost or ranked(_way_to(state, site, other), slot) < backups[other, 1]:
            backups[other, 0], backups[other, 1] = _two_nearest(state.between[centers[other]], centers, other)
            _touch_clients(state, other, scores.head.radius)
    _judge_touched(state, scores)
