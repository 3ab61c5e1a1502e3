"""The search loop: weighted swaps at a falling radius, and a shake when they stall."""

from typing import Any

import numpy as np

from kernels.jit import inlined, kernel
from kernels.model import Case
from kernels.rng import Rng
from kernels.search.ledger import Ledger, must_pause, out_of_time, record
from kernels.search.weighted.choice import History, best_swap, note_swap
from kernels.search.weighted.operations import judge_all, swap, worst_cost
from kernels.search.weighted.scores import Scores, fade_weights, raise_weights
from kernels.search.weighted.shake import random_swap, swap_towards

TUNE = {
    "sample": 16,
    "ramp": 8,
    "most": 256,
    "tabu": 3,
    "tabu0": 1,
    "stall": 20,
    "fade": 2,
    "grow": 0,
    "back": 1,
    "adopt": 0,
    "keep": 0,
    "x": 0,
    "y": 0,
}
_PLAN = np.dtype(
    [
        (k, np.int64)
        for k in ["k", "k_max", "stall_at", "kicks", "returning", "patience", "improved_at", "widest", *TUNE]
    ]
)


def new_plan(case: Case, k_max: int, pricing_work: int) -> Any:
    plan = np.zeros(1, _PLAN)[0]
    for k, v in TUNE.items():
        plan[k] = v
    plan["k_max"], plan["patience"] = k_max, plan["stall"] * case.distances.sites
    plan["widest"] = np.clip(2**21 // pricing_work, 8, plan["most"])
    return plan


@kernel
def advance(state: Any, scores: Scores, history: History, plan: Any, rng: Rng, ledger: Ledger) -> None:
    """Search until the slice is over. No client is violated at first, so the start is recorded."""
    tally, head = ledger.tally, scores.head
    while True:
        if head.violations == 0:
            record(ledger, worst_cost(state, scores), state.centers)
        radius = min(tally.value, tally.shared_value) - 1
        if radius < head.radius:
            head.radius = radius
            judge_all(state, scores)
            plan.k, plan.improved_at, plan.stall_at = 0, tally.iterations, tally.iterations + plan.patience
            if plan.adopt and tally.shared_value < tally.value:
                plan.stall_at = tally.iterations + plan.adopt
                plan.k = -1
            if plan.keep:
                fade_weights(scores, plan.keep)
        elif must_pause(ledger):
            return
        else:
            tally.iterations += 1
            _step(state, scores, history, plan, rng, ledger)
            if head.violations and out_of_time(ledger):
                return
            continue
        if head.violations and out_of_time(ledger):
            return


@inlined
def _step(state: Any, scores: Scores, history: History, plan: Any, rng: Rng, ledger: Ledger) -> None:
    step = ledger.tally.iterations
    if len(state.centers) in (history.fixed, len(history.free_at)):
        return
    if step >= plan.stall_at:
        plan.k = 0 if plan.k < 0 else plan.k % plan.k_max + 1
        plan.patience += plan.patience * plan.grow // 100
        plan.returning, plan.kicks, plan.stall_at = plan.back, plan.k, step + plan.patience
        fade_weights(scores, plan.fade if plan.k else plan.y)
    if plan.returning:
        best = ledger.shared if ledger.tally.shared_value < ledger.tally.value else ledger.best
        site, slot = swap_towards(history, state.centers, best)
        plan.returning = site >= 0
    elif plan.kicks:
        plan.kicks -= 1
        site, slot = random_swap(history, rng)
    else:
        size = min(plan.sample + (step - plan.improved_at) * plan.ramp // 16, plan.widest)
        site, slot = best_swap(state, scores, history, size, step, rng)
    if site >= 0:
        note_swap(history, site, state.centers[slot], slot, step, rng, plan)
        swap(state, scores, site, slot)
    if not plan.returning:
        raise_weights(scores)
