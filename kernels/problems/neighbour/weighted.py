"""The alpha-neighbour problem for the `weighted` search: a set multicover at each radius.

A client's *deficit* is alpha less the number of centers within its radius, or 0 if its own site is open.
It is charged its penalty once for each unit of deficit, so a swap that only partly serves it also gains.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kernels.jit import implements, inlined, signed, unsigned
from kernels.model import NO_LIMIT, Case, Ints
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Indices, collect, select
from kernels.search.weighted.nearest import Nearest, distance_of, new_nearest, replace_center, slot_of
from kernels.search.weighted.radii import Radii, as_distance, lower_radii, new_radii, weighted_cost
from kernels.search.weighted.scores import Penalties, Scores, add_charge, charge_client, reset_charges


class Multicover(NamedTuple):
    centers: Ints
    by_client: Ints
    alpha: int
    nearest: Nearest
    radii: Radii
    own_site: Ints
    """(clients,): the site that exempts a client, or -1."""
    own_client: Ints
    """(sites,): the client that a site exempts, or -1."""
    own_slot: Ints
    """(clients,): the slot of a client's own site while that is open, or -1."""
    reach: Ints
    """(clients,): the client's radius if one more center within it would change its charges, or -1."""
    found: Indices
    """(clients,): scratch."""


@dataclass(frozen=True)
class NeighbourMoves:
    alpha: int
    exempting: Ints

    def most_charges(self, case: Case) -> int:
        return self.alpha + 1

    def pricing_work(self, case: Case) -> int:
        clients = case.distances.clients
        return 1 + clients // 4 + 3 * self.alpha * clients // case.p + case.p // 2

    def new_state(self, case: Case, centers: Ints) -> Multicover:
        distances, alpha, own_site = case.distances, self.alpha, self.exempting
        nearest = new_nearest(distances.by_site, centers, depth=alpha + 1, with_ties=False, width=alpha + 4)
        own_client, slots = np.full((2, distances.sites + 1), -1, np.int32)  # The last entries stand for -1.
        own_client[own_site], slots[centers] = np.arange(distances.clients), np.arange(case.p)
        scratch = np.empty(distances.clients, np.int32), np.empty(distances.clients, np.uint32)
        own = own_site, own_client[:-1], slots[own_site]
        return Multicover(centers, distances.by_client, alpha, nearest, new_radii(case), *own, *scratch)


@inlined
def _classify(state: Multicover, scores: Scores, client: int) -> None:
    if state.radii.of[client] == NO_LIMIT:
        state.reach[client] = -1
        return
    ranks, radius, own = state.nearest.ranks[client], state.radii.of[client], state.own_slot[client]
    deficit = state.alpha  # Not counting the client's own site. It is -1 if there is a center to spare.
    for rank in range(state.alpha + 1):
        deficit -= (distance_of(ranks[rank]) <= radius) & (slot_of(ranks[rank]) != own)
    reset_charges(scores, client, own < 0 and deficit > 0)
    if own >= 0:
        if deficit > 0:
            add_charge(scores, client, signed(own), deficit)
    elif deficit >= 0:
        for rank in range(state.alpha - deficit):
            add_charge(scores, client, slot_of(ranks[rank]), 1)
        if deficit > 1:
            add_charge(scores, client, len(state.centers), deficit - 1)
    state.reach[client] = radius if deficit > 0 or (deficit == 0 and own < 0) else -1


@implements(operations.classify_all, Multicover)
def classify_all(state: Multicover, scores: Scores) -> None:
    lower_radii(state.radii, scores.head.radius)
    for client in range(len(state.reach)):
        _classify(state, scores, unsigned(client))


@implements(operations.worst_cost, Multicover)
def worst_cost(state: Multicover, scores: Scores) -> int:
    worst = 0
    for client in range(len(state.reach)):
        cost = distance_of(state.nearest.ranks[client, state.alpha - 1]) * (state.own_slot[client] < 0)
        worst = max(worst, weighted_cost(state.radii, client, cost))
    return worst


@implements(operations.helpful_sites, Multicover)
def helpful_sites(state: Multicover, scores: Scores, client: int, found: Indices) -> int:
    row, own, radius = state.by_client[client], state.own_site[client], as_distance(state.radii.of[client])
    count = collect(row, radius, found)
    if own >= 0 and row[own] > radius:
        found[count] = own
        count += 1
    return count


@implements(operations.price_opening, Multicover)
def price_opening(state: Multicover, scores: Scores, site: int, prices: Penalties) -> None:
    exempted, always = state.own_client[site], len(state.centers)
    if exempted >= 0:
        charge_client(prices, scores, unsigned(exempted), -scores.penalty[exempted])
    for client in select(state.nearest.by_site[site], state.reach, state.found):
        penalty = scores.penalty[client] * (client != exempted)
        if scores.critical[0, client] == always:
            prices[always] -= penalty
        else:
            for index in range(scores.charged[client]):
                prices[scores.entries[index, client]] -= penalty


@implements(operations.swap, Multicover)
def swap(state: Multicover, scores: Scores, site: int, slot: int) -> None:
    leaving, entering = state.own_client[state.centers[slot]], state.own_client[site]
    count = replace_center(state.nearest, state.centers, slot, site, state.found)
    if leaving >= 0:
        state.own_slot[leaving] = -1
    if entering >= 0:
        state.own_slot[entering] = slot
    for index in range(count + 2):
        client = signed(state.found[index]) if index < count else signed((leaving, entering)[index - count])
        if client >= 0:
            _classify(state, scores, unsigned(client))
