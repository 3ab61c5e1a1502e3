"""The clients' penalties, and the total penalty that would be violated if each center closed.

A client is *violated* if its cost exceeds the radius. Centers sit in slots 0 to p - 1. An array of prices
has an entry for each slot and two more: `always`, the penalty of the clients that are violated now, and
`never`, a dummy that is written to save a branch and never read. The violated penalty after closing a
slot is `prices[always] + prices[slot]`.

To classify a client is to find the two entries that its penalty is charged to:

- A served client is charged to its *critical* slots, whose closing would violate it, or else to `never`.
- A violated client is charged to `always`. If closing a slot would serve it, which can happen in `pncp`,
  its penalty is also subtracted from that slot.

`set_critical` does that, and is all that `pcp`, `pscp` and `pncp` need. Where a client can have more critical
slots than two, `reset_charges` and `add_charge` charge it to a list of entries, each with a factor.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, unsigned
from kernels.model import Case, Ints
from kernels.search.weighted.bits import Indices

Penalties: TypeAlias = NDArray[np.int64]

UNIT = 1 << 22
"""A penalty of one. The bits below it are free for breaking ties."""

_HEAD = np.dtype([("radius", np.int64), ("violations", np.int64)])


class Scores(NamedTuple):
    head: Any
    """A record: the `radius` that no client may exceed, and the number of `violations` of it."""
    penalty: Penalties
    """(clients,)"""
    critical: Indices
    """(2, clients): the two entries of `prices` that each client is charged to."""
    prices: Penalties
    """(p + 2,): with no site opened."""
    violated: Indices
    """(clients,): the violated clients come first."""
    place: Indices
    """(clients,): where a violated client is in `violated`."""
    charged: Ints
    """(clients,): how many further entries each client is charged to."""
    entries: Indices
    """(most charges, clients): those entries."""
    factors: Ints
    """(most charges, clients): how many times its penalty each of them holds."""


def new_scores(case: Case, most_charges: int) -> Scores:
    """Scores at a radius that no client exceeds, however it is served."""
    clients = case.distances.clients
    return Scores(
        head=np.array([(case.unserved, 0)], _HEAD)[0],
        penalty=np.full(clients, UNIT, np.int64),
        critical=np.full((2, clients), case.p + 1, np.uint32),
        prices=np.zeros(case.p + 2, np.int64),
        violated=np.zeros(clients, np.uint32),
        place=np.zeros(clients, np.uint32),
        charged=np.zeros(clients, np.int32),
        entries=np.empty((most_charges, clients), np.uint32),
        factors=np.empty((most_charges, clients), np.int32),
    )


@inlined
def special_entries(prices: Penalties) -> tuple[int, int]:
    """The indices of `always` and `never`."""
    return len(prices) - 2, len(prices) - 1


@inlined
def charge(prices: Penalties, first: int, second: int, penalty: int) -> None:
    """Add a penalty to the two entries that a client is charged to."""
    prices[np.uint64(first)] += penalty
    prices[np.uint64(second)] += -penalty if first == len(prices) - 2 else penalty


@inlined
def set_critical(scores: Scores, client: int, first: int, second: int) -> None:
    critical, penalty = scores.critical, scores.penalty[client]
    if first == critical[0, client] and second == critical[1, client]:
        return
    always = len(scores.prices) - 2
    was_violated = critical[0, client] == always
    charge(scores.prices, critical[0, client], critical[1, client], -penalty)
    charge(scores.prices, first, second, penalty)
    critical[0, client], critical[1, client] = first, second
    if was_violated != (first == always):
        list_as(scores, client, first == always)


@inlined
def list_as(scores: Scores, client: int, violated: bool) -> None:
    """Add a client to the list of the violated ones, or take it off."""
    head = scores.head
    if violated:
        scores.violated[head.violations], scores.place[client] = client, head.violations
        head.violations += 1
    else:
        head.violations -= 1
        last, place = scores.violated[head.violations], scores.place[client]
        scores.violated[place], scores.place[last] = last, place


@inlined
def _charge_list(prices: Penalties, scores: Scores, client: int, penalty: int) -> None:
    for index in range(scores.charged[client]):
        prices[scores.entries[index, client]] += scores.factors[index, client] * penalty


@inlined
def charge_client(prices: Penalties, scores: Scores, client: int, penalty: int) -> None:
    """Add a penalty to every entry that a client is charged to."""
    charge(prices, scores.critical[0, client], scores.critical[1, client], penalty)
    _charge_list(prices, scores, client, penalty)


@inlined
def reset_charges(scores: Scores, client: int, violated: bool) -> None:
    """Charge a client to `always` if it is violated, and to nothing else."""
    always, never = special_entries(scores.prices)
    _charge_list(scores.prices, scores, client, -scores.penalty[client])
    scores.charged[client] = 0
    set_critical(scores, client, always if violated else never, never)


@inlined
def add_charge(scores: Scores, client: int, entry: int, factor: int) -> None:
    index = unsigned(scores.charged[client])
    scores.entries[index, client], scores.factors[index, client] = entry, factor
    scores.charged[client] += 1
    scores.prices[unsigned(entry)] += factor * scores.penalty[client]
