"""The search loop: weighted swaps at a falling radius, and a shake when they stall."""

from typing import Any

import numpy as np

from kernels.jit import inlined, kernel
from kernels.jit.rng import Rng
from kernels.search.ledger import Ledger, must_pause, out_of_time, record
from kernels.search.weighted.choice import History, best_swap, note_swap
from kernels.search.weighted.operations import judge_all, swap, worst_cost
from kernels.search.weighted.scores import Scores, fade_weights, raise_weights
from kernels.search.weighted.shake import random_swap, swap_towards

_FIRST_SAMPLE, _WIDEST_SAMPLE = 16, 256
_STEP_WORK = 2_000_000
"""Nanoseconds of pricing that a step should stay within."""
_PATIENCE = 5
"""A shake comes after (this + k) * sites steps with no gain."""

_PLAN = np.dtype(
    [
        ("widest_sample", np.int64),
        ("k_max", np.int64),
        ("k", np.int64),  # the size of the last shake at this radius
        ("lowered_at", np.int64),  # the step at which the radius last fell
        ("shaken_at", np.int64),  # the same, or that of a later shake
        ("kicks", np.int64),  # the random swaps still to make
        ("returning", np.bool_),  # whether it is on its way to the best solution
    ]
)


def new_plan(k_max: int, pricing_work: int) -> Any:
    """A record of the loop's own scalars."""
    plan = np.zeros(1, _PLAN)[0]
    plan["k_max"], plan["widest_sample"] = k_max, min(max(_STEP_WORK // pricing_work, 8), _WIDEST_SAMPLE)
    return plan


@kernel
def advance(state: Any, scores: Scores, history: History, plan: Any, rng: Rng, ledger: Ledger) -> None:
    """Search until the slice is over. No client is violated at first, so the start is recorded."""
    tally, began_at = ledger.tally, ledger.tally.iterations
    can_move = history.fixed < len(state.centers) < len(history.free_at)
    while True:
        if scores.head.violations == 0:
            record(ledger, worst_cost(state, scores), state.centers)
        _lower_radius(state, scores, plan, tally)
        if must_pause(ledger) or (tally.iterations > began_at and out_of_time(ledger)):
            return
        tally.iterations += 1
        if can_move:
            _shake_if_stalled(scores, plan, len(history.free_at), tally.iterations)
            site, slot = _next_swap(state, scores, history, plan, rng, ledger)
            note_swap(history, site, state.centers[slot], slot, tally.iterations, rng)
            swap(state, scores, site, slot)
            if not plan.returning:
                raise_weights(scores)


@inlined
def _lower_radius(state: Any, scores: Scores, plan: Any, tally: Any) -> None:
    """Aim one unit below the best value known, and set out for that solution if it is another's."""
    radius = min(tally.value, tally.shared_value) - 1
    if radius < scores.head.radius:
        scores.head.radius = radius
        judge_all(state, scores)
        plan.lowered_at = plan.shaken_at = tally.iterations
        plan.k = plan.kicks = 0
        plan.returning = tally.shared_value < tally.value


@inlined
def _shake_if_stalled(scores: Scores, plan: Any, sites: int, step: int) -> None:
    if step - plan.shaken_at > (_PATIENCE + plan.k) * sites:
        plan.k = plan.kicks = plan.k % plan.k_max + 1
        plan.shaken_at, plan.returning = step, True
        fade_weights(scores)


@inlined
def _next_swap(
    state: Any, scores: Scores, history: History, plan: Any, rng: Rng, ledger: Ledger
) -> tuple[int, int]:
    """A site and its slot. A shake is made of single steps too, so that it never holds up a slice."""
    tally, step = ledger.tally, ledger.tally.iterations
    if plan.returning:
        best = ledger.shared if tally.shared_value < tally.value else ledger.best
        site, slot = swap_towards(history, state.centers, best)
        if site >= 0:
            return site, slot
        plan.returning = False
    if plan.kicks:
        plan.kicks -= 1
        return random_swap(history, rng)
    # While the radius falls quickly, any fair swap will do; the longer it holds, the more care pays.
    sample = min(_FIRST_SAMPLE + (step - plan.lowered_at) // 2, plan.widest_sample)
    return best_swap(state, scores, history, sample, step, rng)
