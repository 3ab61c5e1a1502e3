"""Fast interchange for the p-second center problem, on each client's three nearest centers (2023)."""

from typing import NamedTuple

from kernels.jit import implements
from kernels.model import Case
from kernels.search.vns import interchange
from kernels.search.vns.interchange import (
    Tables,
    add_harm,
    best_deletion,
    clear_harm,
    give_up,
    new_tables,
)
from kernels.search.vns.ranking import slot_of, way_of


class PscpInterchange(NamedTuple):
    tables: Tables


def new_state(case: Case) -> PscpInterchange:
    return PscpInterchange(new_tables(case, depth=3))


interchange.has_no_extras(PscpInterchange)


@implements(interchange.client_cost, PscpInterchange)
def client_cost(state: PscpInterchange, client: int, floor: int) -> int:
    return way_of(state.tables.nearest[client, 0]) + way_of(state.tables.nearest[client, 1])


@implements(interchange.may_relieve, PscpInterchange)
def may_relieve(state: PscpInterchange, client: int, site: int) -> bool:
    """Property 1: the site is nearer than the client's second center."""
    return state.tables.by_site[site, client] < way_of(state.tables.nearest[client, 1])


@implements(interchange.move, PscpInterchange)
def move(state: PscpInterchange, site: int, bound: int) -> tuple[int, int]:
    """Algorithm 1. A client that loses one of its two centers takes the new site or its third center."""
    nearest, harm, ways = state.tables.nearest, state.tables.harm, state.tables.by_site[site]
    closable, floor = clear_harm(harm, state.tables.fixed, bound), 0
    for index, client in enumerate(state.tables.suspects):
        first, second = nearest[client, 0], nearest[client, 1]
        stand_in = min(ways[client], way_of(nearest[client, 2]))
        floor = max(floor, way_of(first) + min(ways[client], way_of(second)))
        closable -= add_harm(harm, slot_of(first), way_of(second) + stand_in, bound)
        closable -= add_harm(harm, slot_of(second), way_of(first) + stand_in, bound)
        if floor >= bound or closable == 0:
            return give_up(state.tables.suspects, index, bound)
    return best_deletion(harm, floor, bound)
