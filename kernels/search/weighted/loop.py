"""The search loop: weighted swaps at a falling radius, and a shake when they stall."""

from typing import Any

import numpy as np

from kernels.jit import inlined, kernel
from kernels.jit.rng import Rng
from kernels.search.progress import Progress, must_pause, out_of_time, record
from kernels.search.weighted.choice import History, best_swap, note_swap
from kernels.search.weighted.operations import classify_all, swap, worst_cost
from kernels.search.weighted.scores import Scores, decay_penalties, raise_penalties
from kernels.search.weighted.shake import random_swap, swap_towards

_FIRST_SAMPLE, _WIDEST_SAMPLE = 16, 256
_STEP_WORK = 2_000_000
"""Nanoseconds of pricing that a step should stay within."""
_PATIENCE = 5
"""A shake comes after (this + k) * sites steps with no gain."""

_CONTROL = np.dtype(
    [
        ("widest_sample", np.int64),
        ("k_max", np.int64),
        ("k", np.int64),  # the size of the last shake at this radius
        ("lowered_at", np.int64),  # the step at which the radius last fell
        ("shaken_at", np.int64),  # the same, or that of a later shake
        ("random_swaps", np.int64),  # the random swaps still to make
        ("returning", np.bool_),  # whether it is swapping back to the best solution
    ]
)


def new_control(k_max: int, pricing_work: int) -> Any:
    """A record of the loop's own scalars."""
    control = np.zeros(1, _CONTROL)[0]
    control["k_max"], control["widest_sample"] = (
        k_max,
        min(max(_STEP_WORK // pricing_work, 8), _WIDEST_SAMPLE),
    )
    return control


@kernel
def advance(state: Any, scores: Scores, history: History, control: Any, rng: Rng, progress: Progress) -> None:
    """Search until the slice is over. No client is violated at first, so the start is recorded."""
    status, began_at = progress.status, progress.status.iterations
    can_move = history.fixed < len(state.centers) < len(history.free_at)
    while True:
        if scores.head.violations == 0:
            record(progress, worst_cost(state, scores), state.centers)
        _lower_radius(state, scores, control, status)
        if must_pause(progress) or (status.iterations > began_at and out_of_time(progress)):
            return
        status.iterations += 1
        if can_move:
            _shake_if_stalled(scores, control, len(history.free_at), status.iterations)
            site, slot = _next_swap(state, scores, history, control, rng, progress)
            note_swap(history, site, state.centers[slot], slot, status.iterations, rng)
            swap(state, scores, site, slot)
            if not control.returning:
                raise_penalties(scores)


@inlined
def _lower_radius(state: Any, scores: Scores, control: Any, status: Any) -> None:
    """Aim one unit below the best value known, and move to that solution if it was offered."""
    radius = min(status.value, status.shared_value) - 1
    if radius < scores.head.radius:
        scores.head.radius = radius
        classify_all(state, scores)
        control.lowered_at = control.shaken_at = status.iterations
        control.k = control.random_swaps = 0
        control.returning = status.shared_value < status.value


@inlined
def _shake_if_stalled(scores: Scores, control: Any, sites: int, step: int) -> None:
    if step - control.shaken_at > (_PATIENCE + control.k) * sites:
        control.k = control.random_swaps = control.k % control.k_max + 1
        control.shaken_at, control.returning = step, True
        decay_penalties(scores)


@inlined
def _next_swap(
    state: Any, scores: Scores, history: History, control: Any, rng: Rng, progress: Progress
) -> tuple[int, int]:
    """A site and its slot. A shake is made of single steps too, so that it never holds up a slice."""
    status, step = progress.status, progress.status.iterations
    if control.returning:
        best = progress.shared if status.shared_value < status.value else progress.best
        site, slot = swap_towards(history, state.centers, best)
        if site >= 0:
            return site, slot
        control.returning = False
    if control.random_swaps:
        control.random_swaps -= 1
        return random_swap(history, rng)
    # While the radius falls quickly a small sample is enough. It grows for as long as the radius holds.
    sample = min(_FIRST_SAMPLE + (step - control.lowered_at) // 2, control.widest_sample)
    return best_swap(state, scores, history, sample, step, rng)
