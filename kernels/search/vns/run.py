"""The state of one run: its current solution, its incumbent and its stage in the loop."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, kernel
from kernels.jit.rng import Rng, new_rng, random_below
from kernels.model import UNREACHABLE, Ints
from kernels.search.vns.interchange import Tables, client_cost, rebuild_extras, update_extras
from kernels.search.vns.ranking import Entries, rank_centers, rerank_slot

_STAGE = np.dtype(
    [
        ("value", np.int64),  # of the current solution
        ("critical_count", np.int64),
        ("incumbent_value", np.int64),
        ("k", np.int64),  # the neighborhood of this iteration
        ("returns", np.int64),  # the local searches in a row that have ended on the incumbent itself
        ("shaken", np.int64),  # the swaps of the shake so far; at k, the local search runs
        ("cursor", np.int64),  # the position in `Tables.sites` that the local search tries next
        ("best_value", np.int64),  # the best swap that it has met in this pass
        ("best_position", np.int64),
        ("best_slot", np.int64),
    ]
)


class Run(NamedTuple):
    stage: Any
    """A record of scalars, which kernels change in place."""
    rng: Rng
    critical: Ints
    """(clients,): first the `critical_count` costliest clients. The very first is the papers' u_c."""
    free_slots: Ints
    """The slots that are not fixed, in any order."""
    incumbent_sites: Ints
    incumbent_entries: Entries
    in_incumbent: NDArray[np.bool_]
    """(sites,): whether a site is a center of the incumbent."""


def new_run(tables: Tables, seed: int) -> Run:
    return Run(
        stage=np.zeros(1, _STAGE)[0],
        rng=new_rng(seed),
        critical=np.zeros(len(tables.nearest), np.int32),
        free_slots=np.arange(tables.fixed, len(tables.centers), dtype=np.int32),
        incumbent_sites=tables.sites.copy(),
        incumbent_entries=tables.entries.copy(),
        in_incumbent=np.zeros(len(tables.sites), np.bool_),
    )


@kernel
def draw(rng: Rng, items: Ints, position: int) -> int:
    """Bring a random one of the items from `position` on to that position, and give it."""
    other = position + random_below(rng, len(items) - position)
    items[position], items[other] = items[other], items[position]
    return items[position]


@kernel
def rebuild(run: Run, state: Any) -> None:
    """Work out everything about the current solution from its centers."""
    rank_centers(state.tables.nearest, state.tables.by_site, state.tables.centers)
    rebuild_extras(state)
    find_critical(run, state)


@kernel
def swap(run: Run, state: Any, position: int, slot: int) -> None:
    """Exchange the closed site at `position` with the center in `slot`."""
    tables, sites = state.tables, state.tables.sites
    sites[position], sites[slot] = sites[slot], sites[position]
    rerank_slot(tables.nearest, tables.by_site, tables.centers, slot)
    update_extras(state, slot)
    find_critical(run, state)


@kernel
def find_critical(run: Run, state: Any) -> None:
    """Find the value and the critical clients of the current solution, and begin a pass over its swaps."""
    value = count = 0
    for client in range(len(run.critical)):
        cost = min(client_cost(state, client, value - 1), UNREACHABLE)
        if cost > value:
            value, count = cost, 0
        if cost == value:
            run.critical[count] = client
            count += 1
    chosen = random_below(run.rng, count)
    run.critical[0], run.critical[chosen] = run.critical[chosen], run.critical[0]
    stage = run.stage
    stage.value = stage.best_value = value
    stage.critical_count, stage.cursor = count, len(state.tables.centers)


@inlined
def keep_as_incumbent(run: Run, tables: Tables) -> None:
    run.stage.incumbent_value = run.stage.value
    _copy(tables.sites, run.incumbent_sites)
    _copy(tables.entries, run.incumbent_entries)
    run.in_incumbent[:] = False
    for center in tables.centers:
        run.in_incumbent[center] = True


@inlined
def left_incumbent(run: Run, tables: Tables) -> bool:
    kept = 0
    for center in tables.centers:
        kept += run.in_incumbent[center]
    return kept < len(tables.centers)


@inlined
def return_to_incumbent(run: Run, state: Any) -> None:
    _copy(run.incumbent_sites, state.tables.sites)
    _copy(run.incumbent_entries, state.tables.entries)
    find_critical(run, state)


@inlined
def _copy(source: np.ndarray, target: np.ndarray) -> None:
    for index in range(len(source)):
        target[index] = source[index]
