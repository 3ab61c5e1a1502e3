"""The two papers' tests of whether opening a site can lower a client's p-next center cost."""

from kernels.jit import implements, inlined
from kernels.problems.pncp.interchange_state import (
    DEPTH,
    PncpInterchange,
    find_backups,
    onward,
    open_on_trial,
    serve,
    serve_now,
)
from kernels.search.vns import interchange
from kernels.search.vns.interchange import NO_SLOT
from kernels.search.vns.ranking import distance_of, slot_of


@inlined
def exists_relaxed_distance(state: PncpInterchange, client: int, site: int) -> bool:
    """Property 1 (2024, Algorithm 1), with its cases (i) to (iv)."""
    tables = state.tables
    cost, reference = serve_now(state, client, 0)
    first, second = distance_of(tables.nearest[client, 0]), distance_of(tables.nearest[client, 1])
    distance = tables.by_site[site, client]
    if distance <= second:
        backup, next_backup = find_backups(state.between[site], tables.centers, NO_SLOT)
        if distance <= first and distance + distance_of(backup) < cost:  # (i)
            return True
        if distance + distance_of(next_backup if slot_of(backup) == reference else backup) < cost:  # (iii)
            return True
    listed = distance_of(tables.nearest[client, DEPTH - 1]) > second
    for index in range(DEPTH if listed else len(tables.centers)):
        if listed and distance_of(tables.nearest[client, index]) > second:
            break
        slot = slot_of(tables.nearest[client, index]) if listed else index
        center = tables.centers[slot]
        near = tables.by_site[center, client]
        if near == first and near + state.between[center, site] < cost:  # (ii)
            return True
        if near == second <= distance and slot != reference:  # (iv)
            rest = min(state.between[center, site], onward(state.backups, slot, reference))
            if near + rest < cost:
                return True
    return False


@implements(interchange.lowers_cost, PncpInterchange)
def lowers_cost(state: PncpInterchange, client: int, site: int) -> bool:
    """Line 13 of 2021's Algorithm 1: try the site with no center closed, and with the client's own."""
    tables, distance = state.tables, state.tables.by_site[site, client]
    cost, reference = serve_now(state, client, 0)
    open_on_trial(state, site)
    return (
        serve(tables, state.trial_backups, client, distance, NO_SLOT, cost - 1)[0] < cost
        or serve(tables, state.trial_backups, client, distance, reference, cost - 1)[0] < cost
    )
