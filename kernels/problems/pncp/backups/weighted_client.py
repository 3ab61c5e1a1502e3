"""One client's cost with several backups, and the closings that would move it across its radius."""

from kernels.jit import inlined, unsigned
from kernels.model import UNREACHABLE
from kernels.problems.pncp.backups.weighted_trips import Trips, trip_length
from kernels.search.weighted.bits import Indices
from kernels.search.weighted.nearest import Ranks, distance_of, slot_of
from kernels.search.weighted.radii import NO_ROUTE


@inlined
def client_cost(ranks: Ranks, trips: Trips, to_trial: int, closed: int) -> tuple[int, int]:
    """The cost and first slot of a client with the nearest centers `ranks`, once a slot or -1 has closed."""
    place = unsigned(slot_of(ranks[0]) == closed)
    distance, first, trip = min(distance_of(ranks[place]), to_trial), len(trips.row_of) - 1, 2 * NO_ROUTE
    if distance >= UNREACHABLE:
        return NO_ROUTE, -1
    if to_trial == distance:
        trip = trip_length(trips, first, closed)
    while distance_of(ranks[place]) == distance:
        slot = slot_of(ranks[place])
        if slot != closed:
            length = trip_length(trips, slot, closed)
            if length < trip:
                first, trip = slot, length
        place = unsigned(place + 1)
    return distance + trip, first


@inlined
def crossing_slots(
    ranks: Ranks, trips: Trips, to_trial: int, radius: int, found: Indices
) -> tuple[bool, int]:
    """Whether the client is violated, and how many slots would change that by closing. Lists those slots.

    A served client can only lose by a closing on the trip that it makes. A violated one can gain by a
    closing on the trip from any of its nearest centers.
    """
    cost, first = client_cost(ranks, trips, to_trial, -1)
    violated, trial, count, place = cost > radius, len(trips.row_of) - 1, 0, 0
    distance = min(distance_of(ranks[0]), to_trial)
    start = first if distance <= radius else -1
    while start >= 0:
        row = unsigned(trips.row_of[start])
        for index in range(-1 if start == first and start != trial else 0, trips.changes[row]):
            closed = start if index < 0 else trips.closings[index, row] + 0
            if index >= 0 and (distance + trips.length_after[index, row] > radius) == violated:
                continue
            is_new = (client_cost(ranks, trips, to_trial, closed)[0] > radius) != violated
            for earlier in range(count):
                is_new &= found[earlier] != closed
            found[count] = closed
            count += is_new
        if not violated:
            break
        start, place = _next_tied(ranks, distance, first, place, trial if to_trial == distance else -1)
    return violated, count


@inlined
def _next_tied(ranks: Ranks, distance: int, first: int, place: int, trial: int) -> tuple[int, int]:
    """The next slot at `distance` other than `first`, or -1, and where to go on. The trial comes last."""
    if place < 0:
        return -1, -1
    while distance_of(ranks[place]) == distance:
        place += 1
        if slot_of(ranks[place - 1]) != first:
            return slot_of(ranks[place - 1]), place
    return -1 if trial == first else trial, -1
