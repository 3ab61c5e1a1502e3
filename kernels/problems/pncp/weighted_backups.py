"""Each center's two nearest other centers: its backup, and the one that would take over."""

from typing import NamedTuple

import numpy as np

from kernels.jit import inlined, kernel, unsigned
from kernels.model import Distances, Ints
from kernels.search.weighted.nearest import NO_CENTER, Ranks, distance_of, ranked, slot_of


class Backups(NamedTuple):
    between: Ints
    symmetric: bool
    """Whether a row of `between` can stand in for a column, which is slow to read."""
    ranks: Ranks
    """(p + 1, 2): the last row is not used."""
    trial: Ranks
    """The same, with a site on trial as the center of slot p."""


def new_backups(distances: Distances, centers: Ints) -> Backups:
    ranks, trial = np.empty((2, len(centers) + 1, 2), np.int64)
    _find_all(distances.between, centers, ranks)
    return Backups(
        distances.between, distances.between is distances.by_client is distances.by_site, ranks, trial
    )


@kernel
def _find_all(between: Ints, centers: Ints, ranks: Ranks) -> None:
    for slot in range(len(centers)):
        _find(between[centers[slot]], centers, slot, ranks)


@inlined
def _find(row: Ints, centers: Ints, slot: int, ranks: Ranks) -> None:
    first = second = NO_CENTER
    for other in range(len(centers)):
        rank = NO_CENTER if other == slot else ranked(row[unsigned(centers[other])], other)
        first, second = min(first, rank), min(second, max(first, rank))
    ranks[slot, 0], ranks[slot, 1] = first, second


@inlined
def center_to_site(backups: Backups, center: int, site: int) -> int:
    """The distance from a center to a site."""
    return backups.between[site, unsigned(center)] if backups.symmetric else backups.between[center, site]


@inlined
def begin_trial(backups: Backups, centers: Ints, site: int) -> None:
    """Find the backups of the site on trial."""
    _find(backups.between[site], centers, len(centers), backups.trial)


@inlined
def try_as_backup(backups: Backups, slot: int, distance: int) -> bool:
    """Offer a center the site on trial, at a distance. Returns whether it is among its two nearest."""
    first, second, rank = (
        backups.ranks[slot, 0],
        backups.ranks[slot, 1],
        ranked(distance, len(backups.trial) - 1),
    )
    backups.trial[slot, 0], backups.trial[slot, 1] = min(first, rank), min(second, max(first, rank))
    return distance < distance_of(second)


@inlined
def follow_swap(backups: Backups, centers: Ints, slot: int, swapped: int) -> bool:
    """Bring a slot up to date with a new center in the slot `swapped`. Returns whether it was affected."""
    first, second = backups.ranks[slot, 0], backups.ranks[slot, 1]
    lost = swapped in (slot, slot_of(first), slot_of(second))
    affected = lost or ranked(center_to_site(backups, centers[slot], centers[swapped]), swapped) < second
    if affected:
        _find(backups.between[centers[slot]], centers, slot, backups.ranks)
    return affected
