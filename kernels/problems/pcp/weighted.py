"""The p-center problem for the `weighted` search: a move touches only the clients within the radius."""

from typing import Any, NamedTuple

import numpy as np

from kernels.jit import implements, inlined, kernel, signed, unsigned
from kernels.model import UNREACHABLE, Case, Ints
from kernels.problems.pcp.weighted_balls import Balls, ball, new_balls
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Indices
from kernels.search.weighted.extremes import largest
from kernels.search.weighted.lanes import do_not_unroll
from kernels.search.weighted.scores import Penalties, Scores, set_critical, special_entries

ONE = 1 << 32


class Cover(NamedTuple):
    centers: Ints
    clients_near: Balls
    sites_near: Balls
    covering: Penalties
    """(clients,): the sum of `ONE + slot` over the centers within the radius.

    The high half counts those centers. Where there is only one, the low half is its slot.
    """
    cost: Ints
    """(clients,): as of the start, or of the last call of `worst_cost`."""


def most_charges(case: Case) -> int:
    return 0


def pricing_work(case: Case) -> int:
    clients, p = case.distances.clients, case.p
    return 1 + 3 * clients // p + p // 2


def new_state(case: Case, centers: Ints) -> Cover:
    distances = case.distances
    clients_near = new_balls(distances.by_site)
    sites_near = clients_near if distances.by_client is distances.by_site else new_balls(distances.by_client)
    covering, cost = np.zeros(distances.clients, np.int64), np.full(distances.clients, UNREACHABLE, np.int32)
    _find_costs(clients_near, centers, cost)
    return Cover(centers, clients_near, sites_near, covering, cost)


def tabulate(case: Case, state: Cover, scores: Scores) -> Any:
    """The state for the rest of a long search: on a map, a table of prices."""
    from kernels.problems.pcp.weighted_blocks import positions
    from kernels.problems.pcp.weighted_table import new_table

    position = positions(case.distances, int(scores.head["radius"]))
    return state if position is None else new_table(case, state, scores, position)


@kernel
def _find_costs(clients_near: Balls, centers: Ints, cost: Ints) -> None:
    """Find the costs of the start, and list its balls now, so that the first slice is as short as any."""
    for center in centers:
        row = clients_near.matrix[center]
        for client in range(len(cost)):
            cost[client] = min(cost[client], row[client])
    radius = largest(cost)
    for center in centers:
        ball(clients_near, center, radius)


@inlined
def entry_of(state: Cover, scores: Scores, client: int) -> int:
    """The one entry that a client is charged to."""
    always, never = special_entries(scores.prices)
    return always if state.covering[client] == 0 else min(state.covering[client] - ONE, never)


@inlined
def _classify(state: Cover, scores: Scores, client: int) -> None:
    set_critical(scores, client, entry_of(state, scores, client), len(scores.prices) - 1)


@inlined
def _add_center(state: Cover, site: int, amount: int, radius: int) -> None:
    clients = ball(state.clients_near, site, radius)
    for index in range(len(clients)):
        do_not_unroll()
        state.covering[clients[index]] += amount


@inlined
def move_center(state: Cover, site: int, slot: int, radius: int) -> None:
    _add_center(state, site, ONE + slot, radius)
    _add_center(state, signed(state.centers[slot]), -ONE - slot, radius)
    state.centers[slot] = site


@implements(operations.classify_all, Cover)
def classify_all(state: Cover, scores: Scores) -> None:
    for client in range(len(state.covering)):
        state.covering[client] = 0
    for slot in range(len(state.centers)):
        _add_center(state, signed(state.centers[slot]), ONE + slot, scores.head.radius)
    for client in range(len(state.covering)):
        _classify(state, scores, unsigned(client))


@implements(operations.worst_cost, Cover)
def worst_cost(state: Cover, scores: Scores) -> int:
    cost, radius = state.cost, scores.head.radius
    if radius < UNREACHABLE:
        for client in range(len(cost)):
            cost[client] = UNREACHABLE
        for center in state.centers:
            for client in ball(state.clients_near, center, radius):
                cost[client] = min(cost[client], state.clients_near.matrix[center, client])
    return largest(cost)


@implements(operations.helpful_sites, Cover)
def helpful_sites(state: Cover, scores: Scores, client: int, found: Indices) -> int:
    sites = ball(state.sites_near, client, scores.head.radius)
    for index in range(len(sites)):
        found[index] = sites[index]
    return len(sites)


@implements(operations.price_opening, Cover)
def price_opening(state: Cover, scores: Scores, site: int, prices: Penalties) -> None:
    for client in ball(state.clients_near, site, scores.head.radius):
        prices[scores.critical[0, client]] -= scores.penalty[client]


@implements(operations.swap, Cover)
def swap(state: Cover, scores: Scores, site: int, slot: int) -> None:
    closed = signed(state.centers[slot])
    move_center(state, site, slot, scores.head.radius)
    for center in (closed, site):
        for client in ball(state.clients_near, center, scores.head.radius):
            _classify(state, scores, client)
