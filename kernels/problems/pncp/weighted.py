"""The p-next center problem for the `weighted` search.

To price a site, it is opened on trial, and the few clients that it could affect are classified again.
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import implements, inlined, kernel, signed, unsigned
from kernels.model import UNREACHABLE, Case, Ints
from kernels.problems.pncp.weighted_backups import (
    Backups,
    begin_trial,
    center_to_site,
    follow_swap,
    new_backups,
    try_as_backup,
)
from kernels.problems.pncp.weighted_client import NO_TRIAL, critical_slots, nearest_ranks, ranked_cost
from kernels.problems.pncp.weighted_pairs import ClosePairs
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Bits, Indices, at_most, drain, put, unpack, word_count
from kernels.search.weighted.extremes import largest
from kernels.search.weighted.nearest import Nearest, Ranks, distance_of, new_nearest, replace_center, slot_of
from kernels.search.weighted.scores import Penalties, Scores, charge, set_critical

PAIRS = ClosePairs
HUBS = ClosePairs.problem
"""The problem that places groups of centers, for the search of a large case."""


class Routes(NamedTuple):
    centers: Ints
    by_client: Ints
    nearest: Nearest
    backups: Backups
    to_second: Ints
    """(clients,): the distance to the second nearest center. No center beyond it can become the first."""
    cost: Ints
    """(clients,)"""
    valid_down_to: Ints
    """(clients,): the least radius at which the classification holds."""
    at_risk: Bits
    """The clients that are violated, or would be by some closing."""
    touched: Bits
    """The clients to be classified again; empty between calls."""
    found: Indices
    """(clients,): scratch."""
    spare: Ranks
    """(p + 1,): scratch."""


def most_charges(case: Case) -> int:
    return 0


def pricing_work(case: Case) -> int:
    clients, p = case.distances.clients, case.p
    return clients + 64 * clients // p + 8 * p


def new_state(case: Case, centers: Ints) -> Routes:
    distances = case.distances
    nearest = new_nearest(distances.by_site, centers, depth=2, with_ties=True, width=12)
    to_second, cost, valid_down_to = np.full((3, distances.clients), UNREACHABLE + 1, np.int32)
    at_risk, touched = np.zeros((2, word_count(distances.clients)), np.int64)
    scratch = np.empty(distances.clients, np.uint32), np.empty(len(centers) + 1, np.int64)
    structure = centers, distances.by_client, nearest, new_backups(distances, centers)
    state = Routes(*structure, to_second, cost, valid_down_to, at_risk, touched, *scratch)
    _find_costs(state)
    return state


@kernel
def _find_costs(state: Routes) -> None:
    for client in range(len(state.cost)):
        near_ranks = nearest_ranks(state.nearest, state.centers, unsigned(client), state.spare)
        state.cost[client] = distance_of(ranked_cost(near_ranks, state.backups.ranks, NO_TRIAL, -1))


@inlined
def _touch_clients(state: Routes, slot: int, within: int) -> None:
    """Touch the clients within a distance of a slot's center, for whom it is or could become the first."""
    row = state.nearest.by_site[state.centers[slot]]
    for word in range(len(state.touched)):
        state.touched[word] |= at_most(row, state.to_second, word) & at_most(row, within, word)


@inlined
def _classify_touched(state: Routes, scores: Scores) -> None:
    for client in state.found[: drain(state.touched, state.found)]:
        near_ranks = nearest_ranks(state.nearest, state.centers, client, state.spare)
        first, second, cost, valid_down_to = critical_slots(
            near_ranks, state.backups.ranks, NO_TRIAL, scores.head.radius
        )
        state.to_second[client] = distance_of(near_ranks[1])
        state.cost[client], state.valid_down_to[client] = cost, valid_down_to
        set_critical(scores, client, first, second)
        put(state.at_risk, client, min(first, second) <= len(state.centers))


@implements(operations.classify_all, Routes)
def classify_all(state: Routes, scores: Scores) -> None:
    for client in range(len(state.valid_down_to)):
        if state.valid_down_to[client] > scores.head.radius:
            put(state.touched, unsigned(client), True)
    _classify_touched(state, scores)


@implements(operations.worst_cost, Routes)
def worst_cost(state: Routes, scores: Scores) -> int:
    return largest(state.cost)


@implements(operations.helpful_sites, Routes)
def helpful_sites(state: Routes, scores: Scores, client: int, found: Indices) -> int:
    """The sites that would be the client's first center, or would back up a present one in time."""
    near_ranks = nearest_ranks(state.nearest, state.centers, client, state.spare)
    row, near, radius, count = state.by_client[client], distance_of(near_ranks[0]), scores.head.radius, 0
    for word in range(word_count(len(row))):
        sites, place = at_most(row, min(near, radius), word), 0
        while distance_of(near_ranks[place]) == near <= radius:
            sites |= at_most(
                state.backups.between[state.centers[slot_of(near_ranks[place])]], radius - near, word
            )
            place += 1
        count = unpack(sites, word, found, count)
    return count


@implements(operations.price_opening, Routes)
def price_opening(state: Routes, scores: Scores, site: int, prices: Penalties) -> None:
    backups, touched, radius = state.backups, state.touched, scores.head.radius
    begin_trial(backups, state.centers, site)
    for slot in range(len(state.centers)):
        distance = center_to_site(backups, state.centers[slot], site)
        if try_as_backup(backups, slot, distance) and distance <= radius:
            _touch_clients(state, slot, radius - distance)
    # A client that is not at risk can only be harmed: by being drawn to the site, whose backup is too far.
    row, harmless = state.nearest.by_site[site], radius - distance_of(backups.trial[-1, 1])
    for word in range(len(touched)):
        drawn = at_most(row, state.to_second, word)
        touched[word] = (drawn | touched[word]) & state.at_risk[word] | drawn & ~at_most(row, harmless, word)
    for client in state.found[: drain(touched, state.found)]:
        near_ranks = nearest_ranks(state.nearest, state.centers, client, state.spare)
        first, second, _, _ = critical_slots(near_ranks, backups.trial, signed(row[client]), radius)
        charge(prices, scores.critical[0, client], scores.critical[1, client], -scores.penalty[client])
        charge(prices, first, second, scores.penalty[client])


@implements(operations.swap, Routes)
def swap(state: Routes, scores: Scores, site: int, slot: int) -> None:
    for client in state.found[: replace_center(state.nearest, state.centers, slot, site, state.found)]:
        put(state.touched, client, True)
    for other in range(len(state.centers)):
        if follow_swap(state.backups, state.centers, other, slot):
            _touch_clients(state, other, scores.head.radius)
    _classify_touched(state, scores)
