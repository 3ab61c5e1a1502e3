"""The p-second center problem for the `weighted` search: each client knows its three nearest centers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import implements, inlined, kernel, unsigned
from kernels.model import Distances, Ints
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Indices, collect, select
from kernels.search.weighted.nearest import distance_of, insert, ranked, slot_of, three_nearest
from kernels.search.weighted.scores import Scores, Weights, set_verdict, special_entries


class Pairs(NamedTuple):
    centers: Ints
    by_client: Ints
    by_site: Ints
    nearest: NDArray[np.int64]
    """(clients, 3): the ranks of the nearest centers."""
    horizon: Ints
    """(clients,): the distance to the third. A swap farther away changes nothing."""
    reach: Ints
    """(clients,): a site must be this near to change the verdict; -1 for a client that is not at risk."""
    found: Indices
    """Scratch."""


def new_state(distances: Distances, centers: Ints) -> Pairs:
    nearest = np.empty((distances.clients, 3), np.int64)
    horizon, reach = np.empty((2, distances.clients), np.int32)
    _find_nearest(distances.by_client, centers, nearest)
    found = np.empty(max(distances.by_site.shape), np.uint32)
    return Pairs(centers, distances.by_client, distances.by_site, nearest, horizon, reach, found)


@kernel
def _find_nearest(by_client: Ints, centers: Ints, nearest: NDArray[np.int64]) -> None:
    for client in range(len(nearest)):
        nearest[client, 0], nearest[client, 1], nearest[client, 2] = three_nearest(by_client[client], centers)


@inlined
def _ranks(nearest: NDArray[np.int64], client: int) -> tuple[int, int, int]:
    return nearest[client, 0], nearest[client, 1], nearest[client, 2]


@inlined
def _judge(state: Pairs, scores: Scores, client: int, ranks: tuple[int, int, int]) -> None:
    """Store a client's nearest centers, and all that follows from them."""
    radius = scores.head.radius
    always, never = special_entries(scores.prices)
    state.nearest[client, 0], state.nearest[client, 1], state.nearest[client, 2] = ranks
    near, middle, far = distance_of(ranks[0]), distance_of(ranks[1]), distance_of(ranks[2])
    first = slot_of(ranks[0]) if middle + far > radius else never
    second = slot_of(ranks[1]) if near + far > radius else never
    if near + middle > radius:
        first, second = always, never
    state.horizon[client], state.reach[client] = far, -1 if first == never else radius - near
    if first != scores.verdict[0, client] or second != scores.verdict[1, client]:
        set_verdict(scores, client, first, second)


@implements(operations.judge_all, Pairs)
def judge_all(state: Pairs, scores: Scores) -> None:
    for client in range(unsigned(len(state.nearest))):
        _judge(state, scores, client, _ranks(state.nearest, client))


@implements(operations.worst_cost, Pairs)
def worst_cost(state: Pairs, scores: Scores) -> int:
    worst = 0
    for client in range(len(state.nearest)):
        worst = max(worst, distance_of(state.nearest[client, 0]) + distance_of(state.nearest[client, 1]))
    return worst


@implements(operations.helpful_sites, Pairs)
def helpful_sites(state: Pairs, scores: Scores, client: int, found: Indices) -> int:
    # One of the client's two centers has to be within half the radius.
    radius = scores.head.radius
    return collect(state.by_client[client], max(state.reach[client], radius // 2), found)


@implements(operations.price_opening, Pairs)
def price_opening(state: Pairs, scores: Scores, site: int, prices: Weights) -> None:
    row, radius = state.by_site[site], scores.head.radius
    for client in select(row, state.reach, state.found):
        # The site and the nearest center serve the client, so only closing that center can still hurt.
        weight = scores.weight[client]
        prices[scores.verdict[0, client]] -= weight
        prices[scores.verdict[1, client]] -= weight
        needs_nearest = row[client] + distance_of(state.nearest[client, 1]) > radius
        prices[slot_of(state.nearest[client, 0])] += weight * needs_nearest


@implements(operations.swap, Pairs)
def swap(state: Pairs, scores: Scores, site: int, slot: int) -> None:
    closed, opened = state.by_site[state.centers[slot]], state.by_site[site]
    state.centers[slot] = site
    for client in select(closed, state.horizon, state.found):
        _judge(state, scores, client, three_nearest(state.by_site[:, client], state.centers))
    for client in select(opened, state.horizon, state.found):
        first, second, third = _ranks(state.nearest, client)
        if slot != slot_of(first) and slot != slot_of(second) and slot != slot_of(third):
            _judge(state, scores, client, insert(ranked(opened[client], slot), first, second, third))
