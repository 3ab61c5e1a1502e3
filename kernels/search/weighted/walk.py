"""The search loop: weighted swaps at a falling radius, and a shake when they stall."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, kernel, signed
from kernels.model import Case, Ints
from kernels.rng import Rng, random_below
from kernels.search.ledger import Ledger, must_pause, out_of_time, record
from kernels.search.weighted.bits import Indices
from kernels.search.weighted.operations import helpful_sites, judge_all, price_opening, swap, worst_cost
from kernels.search.weighted.scores import UNIT, Scores, Weights, fade_weights, raise_weights

TUNE = {
    "sample": 32,
    "tabu": 3,
    "tabu0": 1,
    "hold": 1,
    "stall": 20,
    "fade": 2,
    "grow": 0,
    "back": 1,
    "x": 0,
    "y": 0,
}
_PLAN = np.dtype(
    [
        (k, np.int64)
        for k in ["start_value", "fixed", "k", "k_max", "stall_at", "kicks", "returning", "patience", *TUNE]
    ]
)
_BARRED = 1 << 60


class Walk(NamedTuple):
    plan: Any
    rng: Rng
    is_open: NDArray[np.bool_]
    closed_at: NDArray[np.int64]
    free_at: NDArray[np.int64]
    opened_at: NDArray[np.int64]
    candidates: Indices
    prices: Weights
    wanted: NDArray[np.bool_]


def new_walk(case: Case, centers: Ints, value: int, rng: Rng, k_max: int) -> Walk:
    sites, p = case.distances.sites, case.p
    plan = np.zeros(1, _PLAN)[0]
    plan["start_value"], plan["fixed"], plan["k_max"] = value, len(case.fixed), k_max
    for k, v in TUNE.items():
        plan[k] = v
    plan["patience"] = plan["stall"] * sites
    is_open = np.zeros(sites, np.bool_)
    is_open[centers] = True
    return Walk(
        plan,
        rng,
        is_open,
        np.zeros(sites, np.int64),
        np.zeros(sites, np.int64),
        np.full(p, -9, np.int64),
        np.zeros(sites, np.uint32),
        np.zeros((3, p + 2), np.int64),
        np.zeros(sites, np.bool_),
    )


@kernel
def advance(state: Any, scores: Scores, walk: Walk, ledger: Ledger) -> None:
    tally, plan, head = ledger.tally, walk.plan, scores.head
    record(ledger, plan.start_value, state.centers)
    while not must_pause(ledger):
        radius = min(tally.value, tally.shared_value) - 1
        if radius != head.radius:
            head.radius = radius
            judge_all(state, scores)
            plan.k, plan.stall_at = 0, tally.iterations + plan.patience
        if head.violations == 0:
            record(ledger, worst_cost(state, scores), state.centers)
        else:
            tally.iterations += 1
            _step(state, scores, walk, ledger)
        if out_of_time(ledger):
            return


@inlined
def _step(state: Any, scores: Scores, walk: Walk, ledger: Ledger) -> None:
    plan, now = walk.plan, ledger.tally.iterations
    if plan.fixed == len(state.centers) or len(state.centers) == len(walk.is_open):
        return
    if now >= plan.stall_at:
        plan.k = plan.k % plan.k_max + 1
        plan.patience += plan.patience * plan.grow // 100
        plan.returning, plan.kicks, plan.stall_at = plan.back, plan.k, now + plan.patience
        fade_weights(scores, plan.fade)
    if plan.returning:
        best = ledger.shared if ledger.tally.shared_value < ledger.tally.value else ledger.best
        site, slot = _swap_towards(walk, state.centers, best)
        plan.returning = site >= 0
    elif plan.kicks:
        plan.kicks -= 1
        site, slot = _random_swap(walk, len(state.centers))
    else:
        site, slot = _best_swap(state, scores, walk, now)
    if site >= 0:
        closed = state.centers[slot]
        walk.is_open[site], walk.is_open[closed] = True, False
        walk.opened_at[slot] = walk.closed_at[closed] = now
        walk.free_at[closed] = now + 1 + plan.tabu0 + random_below(walk.rng, plan.tabu)
        swap(state, scores, site, slot)
    if not plan.returning:
        raise_weights(scores)


@inlined
def _swap_towards(walk: Walk, centers: Ints, goal: Ints) -> tuple[int, int]:
    opening = closing = -1
    for site in goal:
        walk.wanted[site] = True
        if not walk.is_open[site]:
            opening = site
    for slot in range(len(centers)):
        if not walk.wanted[centers[slot]]:
            closing = slot
    for site in goal:
        walk.wanted[site] = False
    return opening, closing


@inlined
def _random_swap(walk: Walk, p: int) -> tuple[int, int]:
    site = random_below(walk.rng, len(walk.is_open))
    while walk.is_open[site]:
        site = (site + 1) % len(walk.is_open)
    return site, walk.plan.fixed + random_below(walk.rng, p - walk.plan.fixed)


@inlined
def _sample(walk: Walk, listed: int, now: int) -> int:
    candidates, count = walk.candidates, 0
    for site in candidates[:listed]:
        candidates[count] = site
        count += (not walk.is_open[site]) & (walk.free_at[site] <= now)
    size = walk.plan.sample
    if count <= size:
        return count
    for index in range(size):
        other = index + random_below(walk.rng, count - index)
        candidates[index], candidates[other] = candidates[other], candidates[index]
    return size


@inlined
def _best_swap(state: Any, scores: Scores, walk: Walk, now: int) -> tuple[int, int]:
    p, plan = len(state.centers), walk.plan
    client = scores.violated[random_below(walk.rng, scores.head.violations)]
    base, trial, kept = walk.prices[0], walk.prices[1], walk.prices[2]
    hold, fixed = plan.hold, plan.fixed
    for slot in range(p):
        age = now - walk.opened_at[slot]
        base[slot] = (
            scores.prices[slot]
            - min(age, UNIT // 2 - 1)
            + (_BARRED if age <= hold else 0)
            + (_BARRED * 2 if slot < fixed else 0)
        )
    best_site, best_price, best_closing = -1, 4 * _BARRED, 0
    count = _sample(walk, helpful_sites(state, scores, client, walk.candidates), now)
    for site in walk.candidates[:count]:
        for slot in range(p + 2):
            trial[slot] = base[slot]
        price_opening(state, scores, site, trial)
        closing = 4 * _BARRED
        for slot in range(p):
            closing = min(closing, trial[slot])
        price = closing + trial[p] - min(now - walk.closed_at[site], UNIT // 2 - 1)
        if price < best_price:
            best_site, best_price, best_closing = signed(site), price, closing
            trial, kept = kept, trial
    for slot in range(p):
        if kept[slot] == best_closing:
            return best_site, slot
    return -1, -1
