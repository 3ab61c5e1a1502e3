"""What the search asks of a problem: these operations, for the state that its `WeightedMoves` makes."""

from typing import Any

from kernels.jit import implements, inlined_operation
from kernels.search.weighted.bits import Indices
from kernels.search.weighted.scores import Penalties, Scores, charge_client


@inlined_operation
def classify_all(state: Any, scores: Scores) -> None:
    """Classify every client at a new radius. The radius only ever falls."""


@inlined_operation
def worst_cost(state: Any, scores: Scores) -> int:
    """The value of the centers. Asked before the first `classify_all`, and when no client is violated."""
    raise NotImplementedError


@inlined_operation
def helpful_sites(state: Any, scores: Scores, client: int, found: Indices) -> int:
    """List and count the sites, open or not, that could bring a violated client within the radius."""
    raise NotImplementedError


@inlined_operation
def price_opening(state: Any, scores: Scores, site: int, prices: Penalties) -> None:
    """Add to `prices` what opening a closed site changes in `scores.prices`."""


@inlined_operation
def swap(state: Any, scores: Scores, site: int, slot: int) -> None:
    """Open a site in place of a slot's center, and bring the classifications up to date."""


@inlined_operation
def charge_more(state: Any, scores: Scores, client: int, penalty: int) -> None:
    """Bring the prices up to date with a change in a client's penalty. Most states leave this to `Scores`."""


@implements(charge_more, object)
def _charge_scores(state: Any, scores: Scores, client: int, penalty: int) -> None:
    charge_client(scores.prices, scores, client, penalty)
