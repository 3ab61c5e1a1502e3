"""Each client's own radius, for the problems' kernels that take client weights."""

from typing import NamedTuple

import numpy as np

from kernels.jit import inlined, signed
from kernels.model import MAX_DISTANCE, NO_LIMIT, UNREACHABLE, Case, Longs

NO_ROUTE = 2**45
"""The length of a leg with no route. Unlike `UNREACHABLE`, it exceeds the sum of any number of real legs."""


class Radii(NamedTuple):
    weights: Longs
    """(clients,): all 1 if the case has none."""
    of: Longs
    """(clients,): `Case.client_radii` at the search's radius."""
    longest: int
    """The largest real cost, before weights."""
    unserved: int


def new_radii(case: Case) -> Radii:
    weights = np.ones(case.distances.clients, np.int64) if case.weights is None else case.weights.copy()
    return Radii(weights, np.full(len(weights), NO_LIMIT), case.problem.legs * MAX_DISTANCE, case.unserved)


@inlined
def lower_radii(radii: Radii, radius: int) -> None:
    for client in range(len(radii.of)):
        if radii.weights[client] > 0:
            radii.of[client] = min(radius // radii.weights[client], radii.longest)


@inlined
def weighted_cost(radii: Radii, client: int, cost: int) -> int:
    weight = radii.weights[client]
    return radii.unserved if cost > radii.longest and weight > 0 else weight * cost


@inlined
def leg_length(distance: int) -> int:
    return signed(distance) if distance < UNREACHABLE else NO_ROUTE


@inlined
def as_distance(length: int) -> int:
    """A limit that fits in 32 bits, and admits the same real distances."""
    return max(-1, min(length, MAX_DISTANCE))
