"""One client's p-next center cost, now and after each closing that could change it.

There are only two such closings: that of its first center, and that of this center's backup.
A site on trial takes part as the center of an extra slot, p, which cannot close.
"""

from kernels.jit import inlined, kernel, unsigned, view
from kernels.model import UNREACHABLE, Ints
from kernels.search.weighted.nearest import NO_CENTER, Nearest, Ranks, distance_of, ranked, slot_of

NO_TRIAL = UNREACHABLE + 1
"""The distance to the site on trial when there is none."""


@view
def nearest_ranks(nearest: Nearest, centers: Ints, client: int, spare: Ranks) -> Ranks:
    """Ranks in rising order, among them every center that is as near as the client's second nearest."""
    ranks = nearest.ranks[client]
    if distance_of(ranks[1]) == distance_of(ranks[-1]) < UNREACHABLE:
        _list_wide_tie(ranks[0], distance_of(ranks[1]), nearest.by_site[:, client], centers, spare)
        ranks = spare
    return ranks


@kernel
def _list_wide_tie(first: int, tie: int, to_sites: Ints, centers: Ints, near_ranks: Ranks) -> None:
    near_ranks[0], count = first, 1
    for slot in range(len(centers)):
        near_ranks[count] = ranked(tie, slot)
        count += (to_sites[unsigned(centers[slot])] == tie) & (slot != slot_of(first))
    near_ranks[count] = NO_CENTER


@inlined
def _onward(backups: Ranks, slot: int, closed: int) -> int:
    """The rank of a center by the distance to its backup, once a slot has closed."""
    return ranked(distance_of(backups[slot, unsigned(slot_of(backups[slot, 0]) == closed)]), slot)


@inlined
def ranked_cost(near_ranks: Ranks, backups: Ranks, to_trial: int, closed: int) -> int:
    """The client's cost, ranked with its first center, once a slot (or -1) has closed."""
    place = unsigned(slot_of(near_ranks[0]) == closed)
    distance, onward = min(distance_of(near_ranks[place]), to_trial), NO_CENTER
    if distance >= UNREACHABLE:
        return NO_CENTER
    if to_trial == distance:
        onward = _onward(backups, len(backups) - 1, closed)
    while distance_of(near_ranks[place]) == distance:
        if slot_of(near_ranks[place]) != closed:
            onward = min(onward, _onward(backups, slot_of(near_ranks[place]), closed))
        place = unsigned(place + 1)
    return ranked(distance, 0) + onward


@inlined
def critical_slots(
    near_ranks: Ranks, backups: Ranks, to_trial: int, radius: int
) -> tuple[int, int, int, int]:
    """The two entries that a client is charged to, its cost, and the least radius for which they hold."""
    always, never = len(backups) - 1, len(backups)
    choice = ranked_cost(near_ranks, backups, to_trial, -1)
    cost, first = distance_of(choice), slot_of(choice)
    without_first = distance_of(ranked_cost(near_ranks, backups, to_trial, first)) if first < always else cost
    if cost > radius:
        return (always, first, cost, without_first) if without_first <= radius else (always, never, cost, 0)
    backup = slot_of(backups[first, 0])
    without_backup = (
        distance_of(ranked_cost(near_ranks, backups, to_trial, backup)) if backup < always else cost
    )
    needs_first, needs_backup = without_first > radius, without_backup > radius
    valid_down_to = max(cost, 0 if needs_first else without_first, 0 if needs_backup else without_backup)
    return first if needs_first else never, backup if needs_backup else never, cost, valid_down_to
