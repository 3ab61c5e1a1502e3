"""A tabu search for sets of rows whose sum, halved and rounded up, cuts off a point x.

Take some rows in their lowest terms, and add -x[j] >= -1 for each site above 1/2 whose entry in their sum is
odd. If the right side is then odd, the set is called odd, and x misses its cut by (1 - loss) / 2. The loss is
the sum of the rows' slacks, plus min(x[j], 1 - x[j]) for each site with an odd entry.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, kernel, unsigned
from kernels.model import Coefficients, Floats, Ints, Longs

_INDEX_BITS = 12
MAX_ROWS = 2**_INDEX_BITS
_ONE = 1024
"""Losses are whole numbers of parts, of which this many make 1."""
_MAX_LOSS, _MAX_FIRST_SLACK = _ONE * 9 // 10, _ONE // 8
_STEPS, _TENURE = 20, 5
_MAX_SETS = 256
_MAX_WORK = 3_000_000
"""About how many operations a search may take. Long rows reach this, and seldom give a cut."""
_BARRED = 2**30


class Parities(NamedTuple):
    """Rows modulo 2, over the sites whose x is above 0."""

    divisors: Ints
    """Per row, 2 if all its numbers are even, or else 1."""
    slacks: Ints
    is_odd: Ints
    """Per row, whether its right side is odd once the sites above 1/2 are moved there."""
    losses: Ints
    """Per row, the loss of the set that holds only that row."""
    costs: Ints
    """Per site, what an odd entry adds to the loss."""
    sites: NDArray[np.uint16]
    site_counts: Ints
    """Row i has an odd entry with a cost for each of `sites[i, :site_counts[i]]`."""
    rows: NDArray[np.uint16]
    row_counts: Ints
    """The same entries by site."""


def odd_sets(
    left: Coefficients, right: Longs, rows: Ints, support: NDArray[np.intp], x: Floats
) -> tuple[NDArray[np.bool_], Ints]:
    """Odd sets of `rows` with a loss below 1, each as a mask, and the rows' divisors.

    The point has the values `x` at the sites `support`, and is 0 elsewhere.
    """
    count = len(rows)
    divisors, slacks, is_odd, losses, site_counts, changes, free_at = np.zeros((7, count), np.int32)
    costs = np.rint(_ONE * np.minimum(x, 1 - x).clip(0)).astype(np.int32)
    by_row, by_site = np.empty((count, len(x)), np.uint16), np.empty((len(x), count), np.uint16)
    parities = Parities(
        divisors, slacks, is_odd, losses, costs, by_row, site_counts, by_site, np.zeros_like(costs)
    )
    _load(parities, left, right, rows, support, x)
    sets = np.zeros((_MAX_SETS + 1, count), bool)
    return sets[: _search(parities, sets, changes, free_at, costs.copy())], divisors


@kernel
def _load(
    parities: Parities, left: Coefficients, right: Longs, rows: Ints, support: NDArray[np.intp], x: Floats
) -> None:
    for row in range(len(rows)):
        entries, bits = left[rows[row]], np.int8(right[rows[row]] & 1)
        for site in range(len(entries)):
            bits = np.int8(bits | entries[site])
        shift = 1 - (bits & 1)
        need = right[rows[row]] >> shift
        slack, loss = -1.0 * need, 0
        for site in range(len(support)):
            entry = entries[unsigned(support[site])] >> shift
            if entry:
                slack += entry * x[site]
                need -= entry * (x[site] > 0.5)
                if entry & 1 and parities.costs[site]:
                    parities.sites[row, parities.site_counts[row]] = site
                    parities.rows[site, parities.row_counts[site]] = row
                    parities.site_counts[row] += 1
                    parities.row_counts[site] += 1
                    loss += parities.costs[site]
        parities.divisors[row], parities.is_odd[row] = 1 + shift, need & 1
        parities.slacks[row] = int(_ONE * min(max(slack, 0.0), 2.0))
        parities.losses[row] = parities.slacks[row] + loss


@kernel
def _search(parities: Parities, sets: NDArray[np.bool_], changes: Ints, free_at: Ints, costs: Ints) -> int:
    """Walk from each nearly tight row in turn, write the best odd set of each walk to `sets`, and count them.

    A step puts a row in or takes it out. That changes the loss by `changes[row]`, and is tabu until the step
    `free_at[row]`. A site's entry in `costs` is negative while its entry in the sum is odd. The last
    line of `sets` holds the present set.
    """
    count, chosen, found, work = len(changes), sets[-1], 0, 0
    for first in range(count):
        if work > _MAX_WORK or found == len(sets) - 1:
            break
        if parities.slacks[first] > _MAX_FIRST_SLACK or not parities.site_counts[first]:
            continue
        for row in range(count):
            changes[row], free_at[row], chosen[row] = parities.losses[row], 0, False
        for site in range(len(costs)):
            costs[site] = parities.costs[site]
        row, loss, least, is_odd = first, 0, _MAX_LOSS, 0
        for step in range(_STEPS):
            loss += changes[row]
            is_odd ^= parities.is_odd[row]
            changes[row] += 2 * parities.slacks[row] * (1 if chosen[row] else -1)
            chosen[row] = not chosen[row]
            free_at[row] = step + _TENURE if step else _STEPS
            work += count // 8 + _flip_sites(parities, row, changes, costs)
            if is_odd and loss < least:
                least = loss
                for other in range(count):
                    sets[found, other] = chosen[other]
            row = _best_move(changes, parities.losses, free_at, step)
            if row < 0:
                break
        found += least < _MAX_LOSS
    return found


@inlined
def _flip_sites(parities: Parities, row: int, changes: Ints, costs: Ints) -> int:
    """Change the parity of a row's sites, and return the number of entries that this touches."""
    work = 0
    for index in range(parities.site_counts[row]):
        site = parities.sites[row, unsigned(index)]
        others, change = parities.rows[site], 2 * costs[site]
        costs[site] = -costs[site]
        for slot in range(parities.row_counts[site]):
            changes[others[unsigned(slot)]] -= change
        work += parities.row_counts[site]
    return work


@inlined
def _best_move(changes: Ints, losses: Ints, free_at: Ints, step: int) -> int:
    """The best row to put in or take out, of those that cancel something in the sum; -1 if there is none."""
    best, now = np.int32(_BARRED), np.int32(step)
    for row in range(len(changes)):  # with the row in its low bits, the least key takes vector instructions
        is_barred = (free_at[row] > now) | (changes[row] >= losses[row])
        key = np.int32(changes[row] << _INDEX_BITS) | np.int32(row)
        best = min(best, max(np.int32(key), np.int32(_BARRED) if is_barred else np.int32(-_BARRED)))
    return int(best & (MAX_ROWS - 1)) if best < _BARRED else -1
