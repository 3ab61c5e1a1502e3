"""The p-next center problem with any number of backups, and with weights, for the `weighted` search.

To price a site, it is opened on trial: it joins the lists of the centers near it, the trips that pass
those centers are found again, and the clients whose cost could cross their radius are classified again.
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import implements, inlined, kernel, signed, unsigned
from kernels.model import UNREACHABLE, Case, Ints
from kernels.problems.pcp import PCenter
from kernels.problems.pncp.backups.weighted_client import client_cost, crossing_slots
from kernels.problems.pncp.backups.weighted_links import Links, link, list_links, new_links, unlink
from kernels.problems.pncp.backups.weighted_trips import Trips, find_trips, new_trips, passes_any
from kernels.problems.pncp.weighted_client import NO_TRIAL, nearest_ranks
from kernels.search.weighted import operations
from kernels.search.weighted.bits import Bits, Indices, at_most, drain, put, unpack, word_count
from kernels.search.weighted.nearest import Nearest, Ranks, distance_of, new_nearest, replace_center, slot_of
from kernels.search.weighted.radii import Radii, as_distance, lower_radii, new_radii, weighted_cost
from kernels.search.weighted.scores import Penalties, Scores, add_charge, charge_client, reset_charges

HUBS = PCenter()
"""The problem that places groups of centers, for the search of a large case."""


class Chains(NamedTuple):
    centers: Ints
    by_client: Ints
    between: Ints
    symmetric: bool
    """Whether a row of `between` can stand in for a column, which is slow to read."""
    nearest: Nearest
    links: Links
    trips: Trips
    radii: Radii
    heaviest: int
    """The largest weight. Its clients have the least radius."""
    to_second: Ints
    """(clients,): the distance to the second nearest center. No center beyond it can become the first."""
    at_risk: Bits
    """The clients that are violated, or would be by some closing."""
    touched: Bits
    """The clients to be classified again; empty between calls."""
    relinked: Bits
    """The slots whose lists have changed; empty between calls."""
    found: Indices
    """(clients,): scratch."""
    slots: Indices
    """(p + 1,): scratch."""
    spare: Ranks
    """(p + 1,): scratch."""


def most_charges(case: Case) -> int:
    return case.p


def pricing_work(case: Case) -> int:
    clients, legs = case.distances.clients, case.problem.legs
    return clients + 64 * legs * clients // case.p + 8 * case.p + 50 * legs**3


def new_state(case: Case, centers: Ints) -> Chains:
    distances, clients, p, radii = case.distances, case.distances.clients, case.p, new_radii(case)
    state = Chains(
        centers,
        distances.by_client,
        distances.between,
        distances.between is distances.by_client is distances.by_site,
        new_nearest(distances.by_site, centers, depth=2, with_ties=True, width=12),
        new_links(distances.between, p, case.problem.legs - 1),
        new_trips(p),
        radii,
        heaviest=max(int(radii.weights.max()), 1),
        to_second=np.full(clients, UNREACHABLE, np.int32),
        at_risk=np.zeros(word_count(clients), np.int64),
        touched=np.zeros(word_count(clients), np.int64),
        relinked=np.zeros(word_count(p + 1), np.int64),
        found=np.empty(clients, np.uint32),
        slots=np.empty(p + 1, np.uint32),
        spare=np.empty(p + 1, np.int64),
    )
    _find_all_trips(state.links, state.trips, state.between, centers)
    return state


@kernel
def _find_all_trips(links: Links, trips: Trips, between: Ints, centers: Ints) -> None:
    for slot in range(len(centers)):
        list_links(links, slot, between[centers[slot]], centers)
    for slot in range(len(centers)):
        find_trips(trips, links, slot, slot)


@inlined
def _to_site(state: Chains, slot: int, site: int) -> int:
    center = unsigned(state.centers[slot])
    return signed(state.between[site, center] if state.symmetric else state.between[center, site])


@inlined
def _least_radius(state: Chains, scores: Scores) -> int:
    return min(scores.head.radius // state.heaviest, state.radii.longest)


@inlined
def _renew_trips(state: Chains, radius: int, first_row: int) -> None:
    """Find again the trips that pass a relinked slot, and touch the clients that may notice."""
    trips = state.trips
    for slot in range(len(state.centers)):
        if passes_any(trips, slot, state.relinked):
            before = trips.longest[slot]
            find_trips(trips, state.links, slot, first_row + slot)
            # A client this near to the center is within its radius by any of these trips, old or new.
            safe = as_distance(radius - max(before, trips.longest[first_row + slot]))
            row = state.nearest.by_site[state.centers[slot]]
            for word in range(len(state.touched)):
                state.touched[word] |= at_most(row, state.to_second, word) & ~at_most(row, safe, word)


@inlined
def _classify_touched(state: Chains, scores: Scores) -> None:
    for client in state.found[: drain(state.touched, state.found)]:
        ranks = nearest_ranks(state.nearest, state.centers, client, state.spare)
        violated, count = crossing_slots(ranks, state.trips, NO_TRIAL, state.radii.of[client], state.slots)
        reset_charges(scores, client, violated)
        for index in range(count):
            add_charge(scores, client, signed(state.slots[index]), -1 if violated else 1)
        state.to_second[client] = distance_of(ranks[1])
        put(state.at_risk, client, violated or count > 0)


@implements(operations.classify_all, Chains)
def classify_all(state: Chains, scores: Scores) -> None:
    lower_radii(state.radii, scores.head.radius)
    for client in range(len(state.to_second)):
        put(state.touched, unsigned(client), True)
    _classify_touched(state, scores)


@implements(operations.worst_cost, Chains)
def worst_cost(state: Chains, scores: Scores) -> int:
    worst = 0
    for client in range(len(state.to_second)):
        ranks = nearest_ranks(state.nearest, state.centers, unsigned(client), state.spare)
        worst = max(
            worst, weighted_cost(state.radii, client, client_cost(ranks, state.trips, NO_TRIAL, -1)[0])
        )
    return worst


@implements(operations.helpful_sites, Chains)
def helpful_sites(state: Chains, scores: Scores, client: int, found: Indices) -> int:
    """The sites that would be the client's first center, or would come next after a center on its trip."""
    ranks, links = nearest_ranks(state.nearest, state.centers, client, state.spare), state.links
    row, near, radius, count = state.by_client[client], distance_of(ranks[0]), state.radii.of[client], 0
    first = client_cost(ranks, state.trips, NO_TRIAL, -1)[1] if near <= radius else -1
    # Follow one branch of the trip. `slots` takes its centers, and `spare` how near a site must be to each.
    legs, here, left = 0, first, radius - near
    while here >= 0 and left >= 0 and legs < links.backups:
        state.slots[legs], links.tried[here], following, leg = here, True, -1, left
        for place in range(links.listed[here] - 1, -1, -1):
            if not links.tried[slot_of(links.ranks[here, place])]:
                following, leg = slot_of(links.ranks[here, place]), distance_of(links.ranks[here, place])
        state.spare[legs] = as_distance(min(leg, left))
        legs, here, left = legs + 1, following, left - leg
    for word in range(word_count(len(row))):
        sites = at_most(row, as_distance(min(near, radius)), word)
        for index in range(legs):
            links.tried[state.slots[index]] = False
            sites |= at_most(state.between[state.centers[state.slots[index]]], state.spare[index], word)
        count = unpack(sites, word, found, count)
    return count


@implements(operations.price_opening, Chains)
def price_opening(state: Chains, scores: Scores, site: int, prices: Penalties) -> None:
    links, trips, p, radius = state.links, state.trips, len(state.centers), _least_radius(state, scores)
    list_links(links, p, state.between[site], state.centers)
    for slot in range(p):
        if _to_site(state, slot, site) <= links.reach[slot]:
            link(links, slot, p, _to_site(state, slot, site))
            put(state.relinked, slot, True)
    find_trips(trips, links, p, p)
    _renew_trips(state, radius, p + 1)

    # A client that is not at risk can only be harmed: by being drawn to the site, whose trip is too long.
    row, harmless = state.nearest.by_site[site], as_distance(radius - trips.longest[p])
    for word in range(len(state.touched)):
        exposed = state.at_risk[word] | ~at_most(row, harmless, word)
        state.touched[word] |= at_most(row, state.to_second, word) & exposed
    for client in state.found[: drain(state.touched, state.found)]:
        ranks, penalty = (
            nearest_ranks(state.nearest, state.centers, client, state.spare),
            scores.penalty[client],
        )
        violated, count = crossing_slots(
            ranks, trips, signed(row[client]), state.radii.of[client], state.slots
        )
        charge_client(prices, scores, client, -penalty)
        prices[p] += penalty * violated
        for index in range(count):
            prices[state.slots[index]] += -penalty if violated else penalty

    for slot in state.slots[: drain(state.relinked, state.slots)]:
        unlink(links, slot, p)
    for slot in range(p):
        trips.row_of[slot] = slot


@implements(operations.swap, Chains)
def swap(state: Chains, scores: Scores, site: int, slot: int) -> None:
    closed, links = signed(state.centers[slot]), state.links
    for client in state.found[: replace_center(state.nearest, state.centers, slot, site, state.found)]:
        put(state.touched, client, True)
    for other in range(len(state.centers)):
        nearer = min(_to_site(state, other, closed), _to_site(state, other, site))
        if other == slot or nearer <= links.reach[other]:
            list_links(links, other, state.between[state.centers[other]], state.centers)
            put(state.relinked, other, True)
    _renew_trips(state, _least_radius(state, scores), 0)
    drain(state.relinked, state.slots)
    _classify_touched(state, scores)
