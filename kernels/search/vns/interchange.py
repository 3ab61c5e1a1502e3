"""What the search asks of a problem. Each answers in its module `interchange`.

That module has a `new_state(case)`, which gives a named tuple with a field `tables`, and implements
the operations below for it. Costs may exceed `UNREACHABLE`; the search caps them.
"""

from typing import Any, NamedTuple

import numpy as np

from kernels.jit import implements, inlined, operation
from kernels.model import Case, Ints
from kernels.search.vns.ranking import EMPTY, Entries

NO_SLOT = -1


class Tables(NamedTuple):
    """A solution and its nearest centers. `sites` and `entries` are all that a copy of it needs."""

    by_site: Ints
    sites: Ints
    """(sites,): the papers' x. The fixed sites, then the other centers, then the closed sites."""
    centers: Ints
    """(p,): the start of `sites`. A center's index here is its slot."""
    fixed: int
    """How many slots never change."""
    entries: Entries
    """The memory of `nearest`, then that of any lists that the problem adds."""
    nearest: Entries
    """(clients, depth): each client's nearest centers."""
    loss: Entries
    """(p,): the papers' z. In `move`, the largest cost among the clients that rely on a slot, without it."""
    client_order: Ints
    """(clients,): the order in which `move` visits them: first those that last ruled a site out."""


def new_tables(case: Case, depth: int, spare_entries: int = 0) -> Tables:
    """Tables for `depth` centers per client. They are valid once the search has begun."""
    distances = case.distances
    sites = np.arange(distances.sites, dtype=np.int32)
    entries = np.full(distances.clients * depth + spare_entries, EMPTY, np.int64)
    nearest = entries[: distances.clients * depth].reshape(-1, depth)
    loss = np.zeros(case.p, np.int64)
    client_order = np.arange(distances.clients, dtype=np.int32)
    return Tables(
        distances.by_site, sites, sites[: case.p], len(case.fixed), entries, nearest, loss, client_order
    )


@operation
def rebuild_extras(state: Any) -> None:
    """Work out, from the centers, any lists that the problem adds."""
    raise NotImplementedError


@operation
def update_extras(state: Any, slot: int) -> None:
    """Bring those lists up to date after `slot` has got a new center."""
    raise NotImplementedError


def has_no_extras(state_class: type) -> None:
    """Declare that a problem needs no lists but `Tables.nearest`."""
    implements(rebuild_extras, state_class)(lambda state: None)
    implements(update_extras, state_class)(lambda state, slot: None)


@operation
def client_cost(state: Any, client: int, floor: int) -> int:
    """The client's cost. If that is `floor` or less, any number from there to `floor` will do."""
    raise NotImplementedError


@operation
def may_relieve(state: Any, client: int, site: int) -> bool:
    """Property 1: false only if no swap that opens `site` lowers the client's cost."""
    raise NotImplementedError


@operation
def lowers_cost(state: Any, client: int, site: int) -> bool:
    """The 2021 paper's filter: whether opening `site` lowers the client's cost. Only `filtered` needs it."""
    raise NotImplementedError


@operation
def move(state: Any, site: int, bound: int) -> tuple[int, int]:
    """The papers' `Move`: the least value of a swap that opens `site`, and the slot that it closes.

    Gives `bound` and `NO_SLOT` as soon as it is clear that no such swap gets below `bound`.
    """
    raise NotImplementedError


@inlined
def clear_losses(loss: Entries, fixed: int, bound: int) -> int:
    """Rule out closing the fixed slots, and count the others."""
    for slot in range(len(loss)):
        loss[slot] = bound if slot < fixed else 0
    return len(loss) - fixed


@inlined
def note_loss(loss: Entries, slot: int, cost: int, bound: int) -> bool:
    """Note a client's cost with `slot` closed. True if that is what rules out closing it."""
    before = loss[slot]
    loss[slot] = max(before, cost)
    return (before < bound) & (cost >= bound)


@inlined
def reject_site(client_order: Ints, index: int, bound: int) -> tuple[int, int]:
    """The result of a `move` that the client at `index` has ended. It is likely to end the next one too."""
    client = client_order[index]
    for later in range(index, 0, -1):
        client_order[later] = client_order[later - 1]
    client_order[0] = client
    return bound, NO_SLOT


@inlined
def best_deletion(loss: Entries, floor: int, bound: int) -> tuple[int, int]:
    """The result of `move`, given a `floor` that no choice of slot gets under."""
    least, best = bound, NO_SLOT
    for slot in range(len(loss)):
        if loss[slot] < least:
            least, best = loss[slot], slot
    return max(least, floor), best
