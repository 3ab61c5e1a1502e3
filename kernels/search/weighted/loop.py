"""The loop of the `weighted` search, the same for every problem."""

from typing import Any

import numpy as np

from kernels.jit import inlined, kernel
from kernels.jit.rng import Rng
from kernels.search.progress import Progress, must_pause, out_of_time, record
from kernels.search.weighted.anchor import Anchor, drop_anchor, follow_anchor, violated_by
from kernels.search.weighted.choice import History, best_swap, note_swap
from kernels.search.weighted.operations import classify_all, swap, worst_cost
from kernels.search.weighted.penalties import Memory, raise_penalties, reset_penalties
from kernels.search.weighted.scores import Scores
from kernels.search.weighted.shake import random_swap, swap_towards

_FIRST_SAMPLE, _WIDEST_SAMPLE = 16, 256
_STEP_WORK = 2_000_000
"""Nanoseconds of pricing that a step should stay within."""
_PATIENCE = 1000
"""A shake comes after this many steps in which the anchor has not moved."""
_STEPS_PER_RESET = 200

_CONTROL = np.dtype(
    [
        ("widest_sample", np.int64),
        ("k_max", np.int64),
        ("k", np.int64),  # the size of the next shake
        ("lowered_at", np.int64),  # the step at which the radius last fell
        ("anchored_at", np.int64),  # the step at which the anchor last moved, or that of a later shake
        ("random_swaps", np.int64),  # the random swaps still to make
        ("returning", np.bool_),  # whether it is swapping back to the anchor
    ]
)


def new_control(k_max: int, pricing_work: int) -> Any:
    """A record of the loop's own scalars."""
    control = np.zeros(1, _CONTROL)[0]
    control["k_max"] = k_max
    control["widest_sample"] = min(max(_STEP_WORK // pricing_work, 8), _WIDEST_SAMPLE)
    return control


@kernel
def advance(
    state: Any,
    scores: Scores,
    history: History,
    memory: Memory,
    anchor: Anchor,
    control: Any,
    rng: Rng,
    progress: Progress,
) -> None:
    """Search until the slice is over. No client is violated at first, so the start is recorded."""
    status, began_at = progress.status, progress.status.iterations
    can_move = history.fixed < len(state.centers) < len(history.free_at)
    while True:
        if scores.head.violations == 0:
            record(progress, worst_cost(state, scores), state.centers)
        # Aim one unit below the best value known, and move to that solution if it was offered.
        radius = min(status.value, status.shared_value) - 1
        if radius < scores.head.radius:
            scores.head.radius = radius
            classify_all(state, scores)
            drop_anchor(anchor, progress.shared)
            control.lowered_at, control.random_swaps = status.iterations, 0
            control.returning = status.shared_value < status.value
        if must_pause(progress) or (status.iterations > began_at and out_of_time(progress)):
            return
        step = status.iterations = status.iterations + 1
        if can_move:
            if step % _STEPS_PER_RESET == 0:
                reset_penalties(state, scores, memory, violated_by(anchor))
            site = slot = -1
            if control.returning:
                site, slot = swap_towards(history, state.centers, anchor.centers)
                control.returning = site >= 0
            if site < 0:
                _shake_if_stalled(control, follow_anchor(anchor, state.centers, scores, memory), step)
                site, slot = _next_swap(state, scores, history, control, step, rng)
            note_swap(history, site, state.centers[slot], slot, step, rng)
            swap(state, scores, site, slot)
            if not control.returning:
                raise_penalties(state, scores)


@inlined
def _shake_if_stalled(control: Any, gain: int, step: int) -> None:
    if gain > 0:
        control.k = 0
    if gain >= 0:
        control.anchored_at = step
    elif step - control.anchored_at > _PATIENCE:
        control.random_swaps, control.k = control.k, (control.k + 1) % (control.k_max + 1)
        control.returning, control.anchored_at = True, step


@inlined
def _next_swap(
    state: Any, scores: Scores, history: History, control: Any, step: int, rng: Rng
) -> tuple[int, int]:
    """A site and its slot. A shake is made of single steps too, so that it never holds up a slice."""
    if control.random_swaps and not control.returning:
        control.random_swaps -= 1
        return random_swap(history, rng)
    # While the radius falls quickly a small sample is enough. It grows for as long as the radius holds.
    sample = min(_FIRST_SAMPLE + (step - control.lowered_at) // 2, control.widest_sample)
    return best_swap(state, scores, history, sample, step, rng)
