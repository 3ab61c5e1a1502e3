"""The length of each center's trip: now, and after each closing that would change it."""

from typing import NamedTuple

import numpy as np

from kernels.jit import inlined, kernel, signed, unsigned
from kernels.model import Longs
from kernels.problems.pncp.backups.weighted_links import Links, shortest_trip
from kernels.search.weighted.bits import Bits, Indices, drain, word_count


class Trips(NamedTuple):
    """Tables with two rows for each slot k: row k as it is now, and row k + p + 1 with a site on trial."""

    row_of: Longs
    """(p + 1,): the row that is in force for each slot."""
    length: Longs
    """(rows,)"""
    longest: Longs
    """(rows,): the most that the length is now or after any one closing."""
    changes: Longs
    """(rows,): how many closings change the length."""
    closings: Indices
    """(p + 1, rows): their slots."""
    length_after: Longs
    """(p + 1, rows): the length after each of them."""
    passes: Bits
    """(rows, words): the slots whose lists were read to find all this."""
    reached: Bits
    """(words,): scratch."""
    found: Indices
    """(p + 1,): scratch."""


def new_trips(p: int) -> Trips:
    rows, words = 2 * (p + 1), word_count(p + 1)
    length, longest, changes = np.zeros((3, rows), np.int64)
    after = np.empty((p + 1, rows), np.uint32), np.empty((p + 1, rows), np.int64)
    sets = np.zeros((rows, words), np.int64), np.zeros(words, np.int64)
    return Trips(np.arange(p + 1), length, longest, changes, *after, *sets, np.empty(p + 1, np.uint32))


@kernel
def find_trips(trips: Trips, links: Links, slot: int, row: int) -> None:
    """Fill a row for a slot, and put it in force."""
    trial, passes = len(trips.row_of) - 1, trips.passes[row]
    for word in range(len(passes)):
        passes[word] = trips.reached[word] = 0
    length = longest = shortest_trip(links, slot, trial + 1, trips.reached, passes)
    changes = 0
    for closed in trips.found[: drain(trips.reached, trips.found)]:
        after = (
            length if closed == trial else shortest_trip(links, slot, signed(closed), trips.reached, passes)
        )
        trips.closings[changes, row], trips.length_after[changes, row] = closed, after
        changes, longest = changes + (after != length), max(longest, after)
    trips.row_of[slot], trips.length[row], trips.longest[row], trips.changes[row] = (
        row,
        length,
        longest,
        changes,
    )


@inlined
def passes_any(trips: Trips, slot: int, slots: Bits) -> bool:
    """Whether the trips from a slot may change with the lists of `slots`."""
    common = 0
    for word in range(len(slots)):
        common |= trips.passes[slot, word] & slots[word]
    return common != 0


@inlined
def trip_length(trips: Trips, slot: int, closed: int) -> int:
    """The length of the trip from a slot once another, or -1, has closed."""
    row = unsigned(trips.row_of[slot])
    length = trips.length[row]
    for index in range(trips.changes[row]):
        length = trips.length_after[index, row] if trips.closings[index, row] == closed else length
    return length
