"""The p-second center problem for the `weighted` search: a client's three nearest centers decide."""

from typing import NamedTuple

import numpy as np

from kernels.jit import implements, inlined, unsigned
from kernels.model import Case, Ints
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Indices, collect, select
from kernels.search.weighted.nearest import Nearest, distance_of, new_nearest, replace_center, slot_of
from kernels.search.weighted.scores import Penalties, Scores, set_critical, special_entries


class Pairs(NamedTuple):
    centers: Ints
    by_client: Ints
    nearest: Nearest
    reach: Ints
    """(clients,): only a site this near changes its critical slots; -1 for a client that has none."""
    found: Indices
    """(clients,): scratch."""


def most_charges(case: Case) -> int:
    return 0


def pricing_work(case: Case) -> int:
    clients, p = case.distances.clients, case.p
    return 1 + clients // 4 + 8 * clients // p + p // 2


def new_state(case: Case, centers: Ints) -> Pairs:
    distances = case.distances
    nearest = new_nearest(distances.by_site, centers, depth=3, with_ties=False, width=6)
    reach, found = np.empty(distances.clients, np.int32), np.empty(distances.clients, np.uint32)
    return Pairs(centers, distances.by_client, nearest, reach, found)


@inlined
def _classify(state: Pairs, scores: Scores, client: int) -> None:
    ranks, radius = state.nearest.ranks[client], scores.head.radius
    always, never = special_entries(scores.prices)
    near, middle, far = distance_of(ranks[0]), distance_of(ranks[1]), distance_of(ranks[2])
    first = slot_of(ranks[0]) if middle + far > radius else never
    second = slot_of(ranks[1]) if near + far > radius else never
    if near + middle > radius:
        first, second = always, never
    state.reach[client] = -1 if first == never else radius - near
    set_critical(scores, client, first, second)


@implements(operations.classify_all, Pairs)
def classify_all(state: Pairs, scores: Scores) -> None:
    for client in range(len(state.reach)):
        _classify(state, scores, unsigned(client))


@implements(operations.worst_cost, Pairs)
def worst_cost(state: Pairs, scores: Scores) -> int:
    ranks, worst = state.nearest.ranks, 0
    for client in range(len(ranks)):
        worst = max(worst, distance_of(ranks[client, 0]) + distance_of(ranks[client, 1]))
    return worst


@implements(operations.helpful_sites, Pairs)
def helpful_sites(state: Pairs, scores: Scores, client: int, found: Indices) -> int:
    # Where no one site would do, the first of two has to be within half the radius.
    return collect(state.by_client[client], max(state.reach[client], scores.head.radius // 2), found)


@implements(operations.price_opening, Pairs)
def price_opening(state: Pairs, scores: Scores, site: int, prices: Penalties) -> None:
    row, ranks, radius = state.nearest.by_site[site], state.nearest.ranks, scores.head.radius
    for client in select(row, state.reach, state.found):
        # The site and the nearest center serve the client, so only closing that center can still hurt.
        penalty = scores.penalty[client]
        prices[scores.critical[0, client]] -= penalty
        prices[scores.critical[1, client]] -= penalty
        needs_nearest = row[client] + distance_of(ranks[client, 1]) > radius
        prices[slot_of(ranks[client, 0])] += penalty * needs_nearest


@implements(operations.swap, Pairs)
def swap(state: Pairs, scores: Scores, site: int, slot: int) -> None:
    for client in state.found[: replace_center(state.nearest, state.centers, slot, site, state.found)]:
        _classify(state, scores, client)
