"""The clients' weights, and what closing each center would do to the violated weight.

Centers sit in slots 0 to p - 1. An array of prices has two more entries: `always`, the weight that is
violated whichever center closes, and `never`, which takes what does not count. So closing a slot leaves
`prices[always] + prices[slot]` violated.

A client's verdict names the two entries that hold its weight. A served client is booked to the slots
whose closing would violate it. A violated client is booked to `always`, and taken off the slot whose
closing would serve it. No problem here needs more than two.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined
from kernels.model import UNREACHABLE
from kernels.search.weighted.bits import Indices

Weights: TypeAlias = NDArray[np.int64]

UNIT = 1 << 22
"""A weight of one. The bits below it are free for breaking ties."""

_HEAD = np.dtype([("radius", np.int64), ("violations", np.int64)])


class Scores(NamedTuple):
    head: Any
    """A record: the `radius` that no client may exceed, and the number of `violations` of it."""
    weight: Weights
    """(clients,)"""
    verdict: Indices
    """(2, clients)"""
    prices: Weights
    """(p + 2,): with no site opened."""
    violated: Indices
    """(clients,): the violated clients come first."""
    place: Indices
    """(clients,): where a violated client is in `violated`."""


def new_scores(clients: int, p: int) -> Scores:
    """Scores at a radius that no client exceeds, however it is served."""
    weight, prices = np.full(clients, UNIT, np.int64), np.zeros(p + 2, np.int64)
    verdict = np.full((2, clients), p + 1, np.uint32)
    return Scores(
        np.array([(UNREACHABLE, 0)], _HEAD)[0], weight, verdict, prices, *np.zeros((2, clients), np.uint32)
    )


@inlined
def special_entries(prices: Weights) -> tuple[int, int]:
    """The indices of `always` and `never`."""
    return len(prices) - 2, len(prices) - 1


@inlined
def book(prices: Weights, first: int, second: int, weight: int) -> None:
    """Add a weight to the two entries of a verdict."""
    prices[np.uint64(first)] += weight
    prices[np.uint64(second)] += -weight if first == len(prices) - 2 else weight


@inlined
def set_verdict(scores: Scores, client: int, first: int, second: int) -> None:
    head, verdict, weight = scores.head, scores.verdict, scores.weight[client]
    if first == verdict[0, client] and second == verdict[1, client]:
        return
    always = len(scores.prices) - 2
    was_violated = verdict[0, client] == always
    book(scores.prices, verdict[0, client], verdict[1, client], -weight)
    book(scores.prices, first, second, weight)
    verdict[0, client], verdict[1, client] = first, second
    if first == always and not was_violated:
        scores.violated[head.violations], scores.place[client] = client, head.violations
        head.violations += 1
    elif was_violated and first != always:
        head.violations -= 1
        last, place = scores.violated[head.violations], scores.place[client]
        scores.violated[place], scores.place[last] = last, place


@inlined
def _add_weight(scores: Scores, client: int, weight: int) -> None:
    scores.weight[client] += weight
    book(scores.prices, scores.verdict[0, client], scores.verdict[1, client], weight)


@inlined
def raise_weights(scores: Scores) -> None:
    """Add one to the weight of each violated client."""
    for client in scores.violated[: scores.head.violations]:
        _add_weight(scores, client, UNIT)


@inlined
def fade_weights(scores: Scores) -> None:
    """Cut every weight to about a quarter, but not below one."""
    for client in range(len(scores.weight)):
        weight = scores.weight[client]
        _add_weight(scores, client, (weight // (4 * UNIT) + 1) * UNIT - weight)
