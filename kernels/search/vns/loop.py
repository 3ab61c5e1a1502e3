"""Shake, search locally, move or not: 2021 Algorithm 1, 2023 Algorithm 4 and 2024 Algorithm 2.

The loop goes in steps of one `Move` or one `Update`, so that a slice can end anywhere.

A method is a named tuple with the fields `k_max`, `guided_shake` and `first_improvement`, for which
`admits` is implemented.
"""

from typing import Any

from kernels.jit import inlined, kernel, operation
from kernels.jit.rng import random_below
from kernels.search.progress import Progress, must_pause, out_of_time, record
from kernels.search.vns.interchange import may_relieve, move
from kernels.search.vns.run import (
    Run,
    draw,
    keep_as_incumbent,
    left_incumbent,
    rebuild,
    return_to_incumbent,
    swap,
)

_SITES_PER_STEP = 32  # a filter may take O(p) for each


@operation
def admits(method: Any, run: Run, state: Any, site: int) -> bool:
    """The method's filter: whether the local search tries to open `site`."""
    raise NotImplementedError


@kernel
def begin(run: Run, state: Any, progress: Progress) -> None:
    """Make the centers now in the tables the incumbent, and start from the first neighborhood."""
    rebuild(run, state)
    keep_as_incumbent(run, state.tables)
    run.stage.k, run.stage.shaken, run.stage.returns = 1, 0, 0
    record(progress, run.stage.value, state.tables.centers)


@kernel
def advance(method: Any, run: Run, state: Any, progress: Progress) -> None:
    """Run to the end of the slice. An iteration is one shake with its local search."""
    stage, tables = run.stage, state.tables
    while not must_pause(progress):
        if method.k_max == 0:
            progress.status.iterations += 1
        elif stage.shaken < stage.k:
            _shake_once(method, run, state)
        elif stage.cursor < len(tables.sites):
            _try_next_site(method, run, state)
        elif stage.best_value < stage.value:
            swap(run, state, stage.best_position, stage.best_slot)
        else:
            _move_or_not(run, state, method.k_max)
            progress.status.iterations += 1
        if stage.shaken == stage.k:
            record(progress, stage.value, tables.centers)
        if out_of_time(progress):
            return


@inlined
def _shake_once(method: Any, run: Run, state: Any) -> None:
    tables, done = state.tables, run.stage.shaken
    if method.guided_shake:
        position = _draw_helpful_site(run, state)
        slot = run.free_slots[random_below(run.rng, len(run.free_slots))]
    else:
        # Both draws are without replacement, so the shake changes exactly k centers.
        position = len(tables.centers) + done
        draw(run.rng, tables.sites, position)
        slot = draw(run.rng, run.free_slots, done)
    swap(run, state, position, int(slot))
    run.stage.shaken += 1


@inlined
def _draw_helpful_site(run: Run, state: Any) -> int:
    """The position of a random closed site that meets Property 1; failing that, of any closed site."""
    sites = state.tables.sites
    for position in range(len(state.tables.centers), len(sites)):
        if may_relieve(state, run.critical[0], draw(run.rng, sites, position)):
            return position
    return len(sites) - 1


@inlined
def _try_next_site(method: Any, run: Run, state: Any) -> None:
    stage, sites = run.stage, state.tables.sites
    for position in range(stage.cursor, min(stage.cursor + _SITES_PER_STEP, len(sites))):
        stage.cursor = position + 1
        if admits(method, run, state, sites[position]):
            value, slot = move(state, sites[position], stage.best_value)
            if value < stage.best_value:
                stage.best_value, stage.best_position, stage.best_slot = value, position, slot
                if method.first_improvement:
                    stage.cursor = len(sites)
            return


@inlined
def _move_or_not(run: Run, state: Any, k_max: int) -> None:
    """The papers' rule, except that coming back to the incumbent more than p times in a row is a failure.

    Otherwise k would stay at 1 for good: a local search can always undo a shake of one swap.
    """
    stage = run.stage
    stage.returns = 0 if left_incumbent(run, state.tables) else stage.returns + 1
    if stage.value <= stage.incumbent_value and stage.returns <= len(state.tables.centers):
        keep_as_incumbent(run, state.tables)
        stage.k = 1
    else:
        return_to_incumbent(run, state)
        stage.k = stage.k % k_max + 1
    stage.shaken = 0
