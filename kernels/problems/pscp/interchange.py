"""Fast interchange for the p-second center problem, on each client's three nearest centers (2023)."""

from typing import NamedTuple

from kernels.jit import implements
from kernels.model import Case
from kernels.search.vns import interchange
from kernels.search.vns.interchange import (
    Tables,
    best_deletion,
    clear_losses,
    new_tables,
    note_loss,
    reject_site,
)
from kernels.search.vns.ranking import distance_of, slot_of


class PscpInterchange(NamedTuple):
    tables: Tables


def new_state(case: Case) -> PscpInterchange:
    return PscpInterchange(new_tables(case, depth=3))


interchange.has_no_extras(PscpInterchange)


@implements(interchange.client_cost, PscpInterchange)
def client_cost(state: PscpInterchange, client: int, floor: int) -> int:
    return distance_of(state.tables.nearest[client, 0]) + distance_of(state.tables.nearest[client, 1])


@implements(interchange.may_relieve, PscpInterchange)
def may_relieve(state: PscpInterchange, client: int, site: int) -> bool:
    """Property 1: the site is nearer than the client's second center."""
    return state.tables.by_site[site, client] < distance_of(state.tables.nearest[client, 1])


@implements(interchange.move, PscpInterchange)
def move(state: PscpInterchange, site: int, bound: int) -> tuple[int, int]:
    """Algorithm 1. A client that loses one of its two centers takes the new site or its third center."""
    nearest, loss, row = state.tables.nearest, state.tables.loss, state.tables.by_site[site]
    closable, floor = clear_losses(loss, state.tables.fixed, bound), 0
    for index, client in enumerate(state.tables.client_order):
        first, second = nearest[client, 0], nearest[client, 1]
        stand_in = min(row[client], distance_of(nearest[client, 2]))
        floor = max(floor, distance_of(first) + min(row[client], distance_of(second)))
        closable -= note_loss(loss, slot_of(first), distance_of(second) + stand_in, bound)
        closable -= note_loss(loss, slot_of(second), distance_of(first) + stand_in, bound)
        if floor >= bound or closable == 0:
            return reject_site(state.tables.client_order, index, bound)
    return best_deletion(loss, floor, bound)
