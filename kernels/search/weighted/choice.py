"""Choosing a swap: the best one that helps a random violated client."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import implements, inlined, inlined_operation, signed
from kernels.jit.rng import Rng, random_below
from kernels.model import Case, Ints
from kernels.search.weighted.bits import Indices
from kernels.search.weighted.extremes import least
from kernels.search.weighted.operations import helpful_sites, price_opening
from kernels.search.weighted.scores import UNIT, Penalties, Scores

_TABU = 1 << 61
"""A price that only a lack of other slots overcomes."""
OLDEST = UNIT // 2 - 1
"""Ages break ties, so two of them must add up to less than a penalty of one."""
_OPEN = np.iinfo(np.int64).max


class History(NamedTuple):
    """When each site and slot last moved, in steps."""

    fixed: int
    """The number of slots, at the front, that never move."""
    free_at: NDArray[np.int64]
    """(sites,): a site is tabu before this step; an open one for ever."""
    opened_at: NDArray[np.int64]
    """(p,)"""
    candidates: Indices
    """(sites,): scratch."""
    prices: Penalties
    """(3, p + 2): scratch."""


def new_history(case: Case, centers: Ints) -> History:
    free_at, opened_at = np.zeros(case.distances.sites, np.int64), np.full(case.p, -1, np.int64)
    free_at[centers] = _OPEN
    candidates, prices = np.empty(len(free_at), np.uint32), np.zeros((3, case.p + 2), np.int64)
    return History(len(case.fixed), free_at, opened_at, candidates, prices)


@inlined
def is_open(history: History, site: int) -> bool:
    return history.free_at[site] == _OPEN


@inlined
def random_closed_site(history: History, rng: Rng) -> int:
    while True:
        site = random_below(rng, len(history.free_at))
        if not is_open(history, site):
            return site


@inlined
def note_swap(history: History, opened: int, closed: int, slot: int, step: int, rng: Rng) -> None:
    """The closed site stays closed for one to three steps, and the opened one open for one."""
    history.free_at[opened], history.free_at[closed] = _OPEN, step + 2 + random_below(rng, 3)
    history.opened_at[slot] = step


@inlined
def _sample(history: History, listed: int, size: int, step: int, rng: Rng) -> int:
    """Move at most `size` random candidates that are not tabu to the front. Returns how many.

    With none to take, it takes any closed site, which lets the search close a center that does harm.
    """
    candidates, count = history.candidates, 0
    for site in candidates[:listed]:
        candidates[count] = site
        count += history.free_at[site] <= step
    if count == 0:
        candidates[0], count = random_closed_site(history, rng), 1
    for index in range(size if count > size else 0):
        other = index + random_below(rng, count - index)
        candidates[index], candidates[other] = candidates[other], candidates[index]
    return min(count, size)


@inlined_operation
def best_swap(
    state: Any, scores: Scores, history: History, sample: int, step: int, rng: Rng
) -> tuple[int, int]:
    """The site and slot that leave the least penalty violated; ties go to those unmoved for longest."""
    raise NotImplementedError


@implements(best_swap, object)
def best_of_sample(
    state: Any, scores: Scores, history: History, sample: int, step: int, rng: Rng
) -> tuple[int, int]:
    p, base, trial, kept = len(state.centers), history.prices[0], history.prices[1], history.prices[2]
    for slot in range(p):
        age = step - history.opened_at[slot]
        base[slot] = scores.prices[slot] + (_TABU if age <= 1 else -min(age, OLDEST))

    client = scores.violated[random_below(rng, scores.head.violations)]
    count = _sample(history, helpful_sites(state, scores, client, history.candidates), sample, step, rng)
    best_site, best_price, best_closing = -1, 2 * _TABU, 0
    for site in history.candidates[:count]:
        for entry in range(len(base)):
            trial[entry] = base[entry]
        price_opening(state, scores, site, trial)
        closing = least(trial[history.fixed : p])
        price = trial[p] + closing - min(step - history.free_at[site], OLDEST)
        if price < best_price:
            best_site, best_price, best_closing = signed(site), price, closing
            trial, kept = kept, trial

    slot = history.fixed
    while kept[slot] != best_closing:
        slot += 1
    return best_site, slot
