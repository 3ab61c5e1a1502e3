"""Fast interchange for the p-center problem, on each client's two nearest centers."""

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


class PcpInterchange(NamedTuple):
    tables: Tables


def new_state(case: Case) -> PcpInterchange:
    return PcpInterchange(new_tables(case, depth=2))


interchange.has_no_extras(PcpInterchange)


@implements(interchange.client_cost, PcpInterchange)
def client_cost(state: PcpInterchange, client: int, floor: int) -> int:
    return distance_of(state.tables.nearest[client, 0])


@implements(interchange.may_relieve, PcpInterchange)
def may_relieve(state: PcpInterchange, client: int, site: int) -> bool:
    return state.tables.by_site[site, client] < distance_of(state.tables.nearest[client, 0])


@implements(interchange.move, PcpInterchange)
def move(state: PcpInterchange, site: int, bound: int) -> tuple[int, int]:
    nearest, loss, row = state.tables.nearest, state.tables.loss, state.tables.by_site[site]
    closable, floor = clear_losses(loss, state.tables.fixed, bound), 0
    for index, client in enumerate(state.tables.client_order):
        first, second = nearest[client, 0], nearest[client, 1]
        floor = max(floor, min(row[client], distance_of(first)))
        closable -= note_loss(loss, slot_of(first), min(row[client], distance_of(second)), bound)
        if floor >= bound or closable == 0:
            return reject_site(state.tables.client_order, index, bound)
    return best_deletion(loss, floor, bound)
