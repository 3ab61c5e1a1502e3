"""Shake, search locally, move or not: 2021 Algorithm 1, 2023 Algorithm 4 and 2024 Algorithm 2.

The loop goes in steps of one `Move` or one `Update`, so that a slice can end anywhere.

A method is a named tuple with the fields `k_max`, `guided_shake` and `first_improvement`, for which
`admits` is implemented.
"""

from typing import Any

from kernels.jit import inlined, kernel, operation
from kernels.jit.rng import random_below
from kernels.search.ledger import Ledger, must_pause, out_of_time, record
from kernels.search.vns.interchange import may_relieve, move
from kernels.search.vns.walk import (
    Walk,
    draw,
    keep_as_incumbent,
    left_incumbent,
    rebuild,
    return_to_incumbent,
    swap,
)

_SITES_PER_STEP = 32  # a filter may take O(p) for each


@operation
def admits(method: Any, walk: Walk, state: Any, site: int) -> bool:
    """The method's filter: whether the local search tries to open `site`."""
    raise NotImplementedError


@kernel
def begin(walk: Walk, state: Any, ledger: Ledger) -> None:
    """Make the centers now in the tables the incumbent, and start from the first neighborhood."""
    rebuild(walk, state)
    keep_as_incumbent(walk, state.tables)
    walk.place.k, walk.place.shaken, walk.place.returns = 1, 0, 0
    record(ledger, walk.place.value, state.tables.centers)


@kernel
def advance(method: Any, walk: Walk, state: Any, ledger: Ledger) -> None:
    """Run to the end of the slice. An iteration is one shake with its local search."""
    place, tables = walk.place, state.tables
    while not must_pause(ledger):
        if method.k_max == 0:
            ledger.tally.iterations += 1
        elif place.shaken < place.k:
            _shake_once(method, walk, state)
        elif place.cursor < len(tables.sites):
            _try_next_site(method, walk, state)
        elif place.best_value < place.value:
            swap(walk, state, place.best_position, place.best_slot)
        else:
            _move_or_not(walk, state, method.k_max)
            ledger.tally.iterations += 1
        if place.shaken == place.k:
            record(ledger, place.value, tables.centers)
        if out_of_time(ledger):
            return


@inlined
def _shake_once(method: Any, walk: Walk, state: Any) -> None:
    tables, done = state.tables, walk.place.shaken
    if method.guided_shake:
        position = _draw_relief(walk, state)
        slot = walk.free_slots[random_below(walk.rng, len(walk.free_slots))]
    else:
        # Both draws are without replacement, so the shake changes exactly k centers.
        position = len(tables.centers) + done
        draw(walk.rng, tables.sites, position)
        slot = draw(walk.rng, walk.free_slots, done)
    swap(walk, state, position, int(slot))
    walk.place.shaken += 1


@inlined
def _draw_relief(walk: Walk, state: Any) -> int:
    """The position of a random closed site that meets Property 1; failing that, of any closed site."""
    sites = state.tables.sites
    for position in range(len(state.tables.centers), len(sites)):
        if may_relieve(state, walk.critical[0], draw(walk.rng, sites, position)):
            return position
    return len(sites) - 1


@inlined
def _try_next_site(method: Any, walk: Walk, state: Any) -> None:
    place, sites = walk.place, state.tables.sites
    for position in range(place.cursor, min(place.cursor + _SITES_PER_STEP, len(sites))):
        place.cursor = position + 1
        if admits(method, walk, state, sites[position]):
            value, slot = move(state, sites[position], place.best_value)
            if value < place.best_value:
                place.best_value, place.best_position, place.best_slot = value, position, slot
                if method.first_improvement:
                    place.cursor = len(sites)
            return


@inlined
def _move_or_not(walk: Walk, state: Any, k_max: int) -> None:
    """The papers' rule, except that coming back to the incumbent more than p times in a row is a failure.

    Otherwise k would stay at 1 for good: a local search can always undo a shake of one swap.
    """
    place = walk.place
    place.returns = 0 if left_incumbent(walk, state.tables) else place.returns + 1
    if place.value <= place.incumbent_value and place.returns <= len(state.tables.centers):
        keep_as_incumbent(walk, state.tables)
        place.k = 1
    else:
        return_to_incumbent(walk, state)
        place.k = place.k % k_max + 1
    place.shaken = 0
