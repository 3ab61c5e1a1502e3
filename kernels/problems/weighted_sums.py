"""The sum over the alpha nearest centers for the `weighted` search: `closest`, or weighted `pcp` and `pscp`.

Let d[1] <= d[2] <= ... be a client's distances to the centers, and its *slack* be its radius less
d[1] + ... + d[alpha]. If its i-th center closes, for i <= alpha, another center at distance x can stand in
exactly when x <= slack + d[i]. So the i-th center is critical when d[alpha + 1] > slack + d[i].
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import implements, inlined, unsigned
from kernels.model import Case, Ints, Longs
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Indices, collect, select
from kernels.search.weighted.nearest import Nearest, distance_of, new_nearest, replace_center, slot_of
from kernels.search.weighted.radii import (
    Radii,
    as_distance,
    leg_length,
    lower_radii,
    new_radii,
    weighted_cost,
)
from kernels.search.weighted.scores import Penalties, Scores, add_charge, reset_charges


class Sums(NamedTuple):
    centers: Ints
    by_client: Ints
    alpha: int
    nearest: Nearest
    radii: Radii
    slack: Longs
    """(clients,): negative for a violated client."""
    reach: Ints
    """(clients,): only a site this near changes what a client is charged to; -1 if none does."""
    found: Indices
    """(clients,): scratch."""


def most_charges(case: Case) -> int:
    return case.problem.legs


def pricing_work(case: Case) -> int:
    clients = case.distances.clients
    return 1 + clients // 4 + 4 * case.problem.legs * clients // case.p + case.p // 2


def new_state(case: Case, centers: Ints) -> Sums:
    distances, alpha, clients = case.distances, case.problem.legs, case.distances.clients
    nearest = new_nearest(distances.by_site, centers, depth=alpha + 1, with_ties=False, width=alpha + 4)
    per_client = np.empty(clients, np.int64), np.empty(clients, np.int32), np.empty(clients, np.uint32)
    return Sums(centers, distances.by_client, alpha, nearest, new_radii(case), *per_client)


@inlined
def _distance(state: Sums, client: int, rank: int) -> int:
    return leg_length(distance_of(state.nearest.ranks[client, unsigned(rank)]))


@inlined
def _cost(state: Sums, client: int) -> int:
    cost = 0
    for rank in range(state.alpha):
        cost += _distance(state, client, rank)
    return cost


@inlined
def _classify(state: Sums, scores: Scores, client: int) -> None:
    slack, reach = state.radii.of[client] - _cost(state, client), -1
    reset_charges(scores, client, slack < 0)
    if slack < 0:
        reach = slack + _distance(state, client, state.alpha - 1)
    else:
        stand_in = _distance(state, client, state.alpha)
        for rank in range(state.alpha):
            limit = slack + _distance(state, client, rank)
            if stand_in <= limit:
                break
            add_charge(scores, client, slot_of(state.nearest.ranks[client, rank]), 1)
            reach = limit
    state.slack[client], state.reach[client] = slack, as_distance(reach)


@implements(operations.classify_all, Sums)
def classify_all(state: Sums, scores: Scores) -> None:
    lower_radii(state.radii, scores.head.radius)
    for client in range(len(state.reach)):
        _classify(state, scores, unsigned(client))


@implements(operations.worst_cost, Sums)
def worst_cost(state: Sums, scores: Scores) -> int:
    worst = 0
    for client in range(len(state.reach)):
        worst = max(worst, weighted_cost(state.radii, client, _cost(state, unsigned(client))))
    return worst


@implements(operations.helpful_sites, Sums)
def helpful_sites(state: Sums, scores: Scores, client: int, found: Indices) -> int:
    # If the client keeps its k nearest centers, it needs alpha - k new ones within what is left of its
    # radius, and the nearest of those is no farther than their mean.
    left, limit = state.radii.of[client], -1
    for kept in range(state.alpha):
        limit = max(limit, left // (state.alpha - kept))
        left -= _distance(state, client, kept)
    return collect(state.by_client[client], as_distance(limit), found)


@implements(operations.price_opening, Sums)
def price_opening(state: Sums, scores: Scores, site: int, prices: Penalties) -> None:
    row, ranks, always = state.nearest.by_site[site], state.nearest.ranks, len(state.centers)
    for client in select(row, state.reach, state.found):
        penalty, slack = scores.penalty[client], state.slack[client]
        if slack < 0:
            # The site serves the client, unless a center closes that it cannot stand in for.
            prices[always] -= penalty
            for rank in range(state.alpha - 1):
                needed = row[client] > slack + _distance(state, client, rank)
                prices[slot_of(ranks[client, rank])] += penalty * needed
        else:
            for rank in range(scores.charged[client]):
                replaceable = row[client] <= slack + _distance(state, client, rank)
                prices[slot_of(ranks[client, rank])] -= penalty * replaceable


@implements(operations.swap, Sums)
def swap(state: Sums, scores: Scores, site: int, slot: int) -> None:
    for client in state.found[: replace_center(state.nearest, state.centers, slot, site, state.found)]:
        _classify(state, scores, client)
