"""Who serves whom in the p-next center problem, now or with one site opened and one center closed."""

from typing import NamedTuple

import numpy as np

from kernels.jit import implements, inlined
from kernels.model import Case, Ints
from kernels.search.vns import interchange
from kernels.search.vns.interchange import NO_SLOT, Tables, new_tables
from kernels.search.vns.ranking import EMPTY, FAR, Entries, distance_of, entry, insert, slot_of

# Two centers settle a client's cost unless there are ties. Four settle most ties; a scan does the rest.
DEPTH = 4


class PncpInterchange(NamedTuple):
    tables: Tables
    between: Ints
    backups: Entries
    """(p + 1, 2): each center's two nearest other centers. The last row is empty."""
    trial_backups: Entries
    """(p + 1, 2): the same with one more site open, whose slot is p."""


def new_state(case: Case) -> PncpInterchange:
    spare = 2 * (case.p + 1)
    tables = new_tables(case, DEPTH, spare)
    backups = tables.entries[-spare:].reshape(-1, 2)
    return PncpInterchange(tables, case.distances.between, backups, np.empty_like(backups))


@inlined
def find_backups(row: Ints, centers: Ints, own_slot: int) -> tuple[int, int]:
    """The entries of the two nearest centers by `row`, a row of `between`, other than `own_slot`."""
    first = second = EMPTY
    for slot in range(len(centers)):
        packed = EMPTY if slot == own_slot else entry(row[centers[slot]], slot)
        first, second = min(first, packed), min(second, max(first, packed))
    return first, second


@implements(interchange.rebuild_extras, PncpInterchange)
def rebuild_extras(state: PncpInterchange) -> None:
    centers = state.tables.centers
    for slot in range(len(centers)):
        state.backups[slot, 0], state.backups[slot, 1] = find_backups(
            state.between[centers[slot]], centers, slot
        )


@implements(interchange.update_extras, PncpInterchange)
def update_extras(state: PncpInterchange, slot: int) -> None:
    centers, backups = state.tables.centers, state.backups
    for other in range(len(centers)):
        row = state.between[centers[other]]
        if other == slot or slot_of(backups[other, 0]) == slot or slot_of(backups[other, 1]) == slot:
            backups[other, 0], backups[other, 1] = find_backups(row, centers, other)
        else:
            insert(backups[other], entry(row[centers[slot]], slot))


@inlined
def open_on_trial(state: PncpInterchange, site: int) -> None:
    """Fill `trial_backups` for `site`."""
    centers, trial = state.tables.centers, state.trial_backups
    p = len(centers)
    for slot in range(p):
        trial[slot, 0], trial[slot, 1] = state.backups[slot, 0], state.backups[slot, 1]
        insert(trial[slot], entry(state.between[centers[slot], site], p))
    trial[p, 0], trial[p, 1] = find_backups(state.between[site], centers, p)


@inlined
def onward(backups: Entries, slot: int, closed: int) -> int:
    """The distance from the center in `slot` to its backup, with the slot `closed` gone."""
    return distance_of(backups[slot, 1] if slot_of(backups[slot, 0]) == closed else backups[slot, 0])


@inlined
def serve(
    tables: Tables, backups: Entries, client: int, to_trial: int, closed: int, floor: int
) -> tuple[int, int]:
    """A client's cost and the slot of its reference center, with the slot `closed` gone.

    The site on trial is `to_trial` away: `FAR` if there is none. Ties are followed only until the cost
    is down to `floor`.
    """
    p = len(tables.centers)
    distance, rest, reference = to_trial, onward(backups, p, closed), p
    for rank in range(DEPTH):
        near, slot = distance_of(tables.nearest[client, rank]), slot_of(tables.nearest[client, rank])
        if near > distance:
            return distance + rest, reference
        if slot != closed and (near < distance or onward(backups, slot, closed) < rest):
            distance, rest, reference = near, onward(backups, slot, closed), slot
    # The list is ordered by slot among equally near centers, so the rest of the tie comes after its last.
    for slot in range(slot_of(tables.nearest[client, DEPTH - 1]) + 1, p):
        if distance + rest <= floor:
            break
        tied = tables.by_site[tables.centers[slot], client] == distance
        if tied and slot != closed and onward(backups, slot, closed) < rest:
            rest, reference = onward(backups, slot, closed), slot
    return distance + rest, reference


@inlined
def serve_now(state: PncpInterchange, client: int, floor: int) -> tuple[int, int]:
    """`serve` in the current solution."""
    return serve(state.tables, state.backups, client, FAR, NO_SLOT, floor)
