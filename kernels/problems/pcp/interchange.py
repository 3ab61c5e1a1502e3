"""Fast interchange for the p-center problem, on each client's two nearest centers."""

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


class PcpInterchange(NamedTuple):
    tables: Tables


def new_state(case: Case) -> PcpInterchange:
    return PcpInterchange(new_tables(case, depth=2))


interchange.has_no_extras(PcpInterchange)


@implements(interchange.client_cost, PcpInterchange)
def client_cost(state: PcpInterchange, client: int, floor: int) -> int:
    return way_of(state.tables.nearest[client, 0])


@implements(interchange.may_relieve, PcpInterchange)
def may_relieve(state: PcpInterchange, client: int, site: int) -> bool:
    return state.tables.by_site[site, client] < way_of(state.tables.nearest[client, 0])


@implements(interchange.move, PcpInterchange)
def move(state: PcpInterchange, site: int, bound: int) -> tuple[int, int]:
    nearest, harm, ways = state.tables.nearest, state.tables.harm, state.tables.by_site[site]
    closable, floor = clear_harm(harm, state.tables.fixed, bound), 0
    for index, client in enumerate(state.tables.suspects):
        first, second = nearest[client, 0], nearest[client, 1]
        floor = max(floor, min(ways[client], way_of(first)))
        closable -= add_harm(harm, slot_of(first), min(ways[client], way_of(second)), bound)
        if floor >= bound or closable == 0:
            return give_up(state.tables.suspects, index, bound)
    return best_deletion(harm, floor, bound)
