"""What the search asks of a problem.

A problem's `weighted` module has `new_state(distances, centers)`, which returns a named tuple, and
implements these operations for it. The state keeps `centers` (the site in each slot) and is the only
one to change it.
"""

from typing import Any

from kernels.jit import operation
from kernels.search.weighted.bits import Indices
from kernels.search.weighted.scores import Scores, Weights


@operation
def judge_all(state: Any, scores: Scores) -> None:
    """Give every client its verdict at a new radius. The radius only ever falls."""


@operation
def worst_cost(state: Any, scores: Scores) -> int:
    """The value of the centers. Asked only when no client is violated."""
    raise NotImplementedError


@operation
def helpful_sites(state: Any, scores: Scores, client: int, found: Indices) -> int:
    """List and count the sites, open or not, that could bring a violated client within the radius."""
    raise NotImplementedError


@operation
def price_opening(state: Any, scores: Scores, site: int, prices: Weights) -> None:
    """Add to `prices` what opening a closed site changes in `scores.prices`."""


@operation
def swap(state: Any, scores: Scores, site: int, slot: int) -> None:
    """Open a site in place of a slot's center, and bring the verdicts up to date."""
