"""Finding the nearest centers without a branch."""

from kernels.jit import inlined, signed, unsigned
from kernels.model import UNREACHABLE, Ints


@inlined
def ranked(distance: int, slot: int) -> int:
    """A distance and a slot as one number, which sorts by distance."""
    return signed(distance) << 32 | slot


@inlined
def distance_of(rank: int) -> int:
    return rank >> 32


@inlined
def slot_of(rank: int) -> int:
    return rank & 0xFFFFFFFF


@inlined
def insert(rank: int, first: int, second: int, third: int) -> tuple[int, int, int]:
    """The least three of four ranks, of which the last three are in order."""
    return min(first, rank), min(second, max(first, rank)), min(third, max(second, rank))


@inlined
def three_nearest(row: Ints, centers: Ints) -> tuple[int, int, int]:
    """The ranks of the centers with the least entries in `row`. A missing one is in the slot `never`."""
    first = second = third = ranked(UNREACHABLE, len(centers) + 1)
    for slot in range(len(centers)):
        first, second, third = insert(ranked(row[unsigned(centers[slot])], slot), first, second, third)
    return first, second, third
