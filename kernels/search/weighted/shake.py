"""The swaps of a shake: back to the anchor, then some at random."""

from kernels.jit import inlined
from kernels.jit.rng import Rng, random_below
from kernels.model import Ints
from kernels.search.weighted.choice import History, is_open, random_closed_site


@inlined
def swap_towards(history: History, centers: Ints, goal: Ints) -> tuple[int, int]:
    """A site and a slot that bring `centers` nearer to `goal`; both -1 once they are the same."""
    wanted, opening, closing = history.candidates, -1, -1  # The scratch list serves as a flag per site.
    for site in centers:
        wanted[site] = False
    for site in goal:
        wanted[site] = True
        if not is_open(history, site):
            opening = site
    for slot in range(len(centers)):
        if not wanted[centers[slot]]:
            closing = slot
    return opening, closing


@inlined
def random_swap(history: History, rng: Rng) -> tuple[int, int]:
    """A closed site and a slot that is not fixed. There must be such."""
    movable = len(history.opened_at) - history.fixed
    return random_closed_site(history, rng), history.fixed + random_below(rng, movable)
