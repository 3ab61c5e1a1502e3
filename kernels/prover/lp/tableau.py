"""A simplex basis with an explicit inverse, over rows that come and go.

The variables are the sites, numbered from 0, and then a slack `left[r] @ x - right[r]` for each row r of
the pool. A row is tight (its slack is nonbasic), loose (basic) or not in the tableau at all. Only the
inverse's columns for tight rows are kept, so a pivot costs (basic variables) x (tight rows).
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, signed
from kernels.model import Coefficients, Floats, Ints

Singles: TypeAlias = NDArray[np.float32]

ABSENT, TIGHT = -1, -2
NEGLIGIBLE = 1e-7
_LANES = 16

_TALLY = np.dtype([("basics", np.int64), ("tights", np.int64), ("objective", np.float64)])


class Pool(NamedTuple):
    """The rows that the tableau can take in."""

    left: Coefficients
    right: NDArray[np.int64]
    sites: NDArray[np.uint16]
    """Per row, the sites with a coefficient, in its first `lengths[row]` entries."""
    entries: Coefficients
    """Those coefficients."""
    lengths: Ints


class Tableau(NamedTuple):
    tally: Any
    inverse: Singles
    """`inverse[i, t]` is how `basic[i]` grows with the slack of row `tight[t]`. Unused entries are 0."""
    basic: Ints
    values: Floats
    norms: Floats
    """Per basic variable, the squared length of its row of the full inverse."""
    tight: Ints
    duals: Floats
    place: Ints
    """Per variable, its index in `basic`, or `ABSENT`, or for a slack `TIGHT`."""
    costs: Floats
    reduced_costs: Floats
    lower: Floats
    upper: Floats
    x: Floats
    """Per site, its value. For a basic site this is up to date only after a solve."""
    heading: Floats
    """Per site, the direction in which it may enter the basis: 1 up, -1 down or 0 not at all."""
    column: Floats
    """Per basic variable, how it grows with the entering one."""
    row: Floats
    """Per site, how the leaving variable grows with it."""


def new_tableau(costs: Floats, slots: int, capacity: int) -> Tableau:
    """A tableau for up to `capacity` rows, from a pool of `slots`."""
    basic, tight = np.zeros((2, capacity), np.int32)
    values, norms, duals, column = np.zeros((4, capacity + 1))
    reduced_costs, lower, upper, x, heading, row = np.zeros((6, len(costs)))
    tally, inverse = (
        np.zeros(1, _TALLY)[0],
        np.zeros((capacity, _LANES * (capacity // _LANES + 1 | 1)), np.float32),
    )
    place = np.full(len(costs) + slots, ABSENT, np.int32)
    per_site = costs, reduced_costs, lower, upper, x, heading
    return Tableau(tally, inverse, basic, values, norms, tight, duals, place, *per_site, column, row)


@inlined
def add_multiple(tableau: Tableau, target: int, factor: float, source: int) -> float:
    """Add a multiple of one line of the inverse to another, and return the sum of that one's squares."""
    changed, added = tableau.inverse[target], tableau.inverse[source]
    squares, single = np.float32(0), np.float32(factor)
    for slot in range((tableau.tally.tights + _LANES - 1) // _LANES * _LANES):  # whole vectors
        entry = changed[slot] + single * added[slot]
        changed[slot] = entry
        squares += entry * entry
    return float(squares)


@inlined
def copy(target: Any, source: Any, length: int) -> None:
    for index in range(length):
        target[index] = source[index]


@inlined
def scatter(target: Floats, factor: float, pool: Pool, row: int) -> None:
    """Add a multiple of a row's left side to `target`."""
    entries, sites = pool.entries[row], pool.sites[row]
    for index in range(pool.lengths[row]):
        target[sites[index]] += factor * entries[index]


@inlined
def slack(pool: Pool, row: int, x: Floats) -> float:
    entries, sites, total = pool.entries[row], pool.sites[row], 0.0
    for index in range(pool.lengths[row]):
        total += entries[index] * x[sites[index]]
    return total - pool.right[row]


@inlined
def take_in(tableau: Tableau, pool: Pool, row: int) -> None:
    """Add a row as a loose one."""
    new, variable, squares = tableau.tally.basics, len(tableau.x) + row, 0.0
    for site in pool.sites[row, : pool.lengths[row]]:
        if tableau.place[site] >= 0:
            squares = add_multiple(tableau, new, 1.0 * pool.left[row, site], signed(tableau.place[site]))
    tableau.basic[new], tableau.place[variable] = variable, new
    tableau.values[new], tableau.norms[new] = slack(pool, row, tableau.x), 1 + squares
    tableau.tally.basics += 1


@inlined
def let_go(tableau: Tableau, least_slack: float) -> None:
    """Remove the loose rows with at least this slack."""
    for index in range(tableau.tally.basics - 1, -1, -1):
        variable = tableau.basic[index]
        if variable >= len(tableau.x) and tableau.values[index] >= least_slack:
            tableau.tally.basics -= 1
            last = tableau.tally.basics
            copy(tableau.inverse[index], tableau.inverse[last], tableau.tally.tights)
            tableau.inverse[last, : tableau.tally.tights] = 0
            tableau.basic[index], tableau.values[index] = tableau.basic[last], tableau.values[last]
            tableau.norms[index] = tableau.norms[last]
            tableau.place[tableau.basic[index]] = index
            tableau.place[variable] = ABSENT


@inlined
def load_column(tableau: Tableau, pool: Pool, site: int) -> None:
    """Fill `tableau.column` for a nonbasic site."""
    column, sites, basics = tableau.column, len(tableau.x), tableau.tally.basics
    for index in range(basics):
        variable = tableau.basic[index]
        column[index] = pool.left[variable - sites, site] if variable >= sites else 0
    for slot in range(tableau.tally.tights):
        entry = pool.left[tableau.tight[slot], site]
        if entry:
            for index in range(basics):
                column[index] -= entry * tableau.inverse[index, slot]


@inlined
def loosen(tableau: Tableau, slot: int) -> int:
    """Fill `tableau.column` for a tight row's slack, which is about to enter, and return that variable."""
    variable = len(tableau.x) + tableau.tight[slot]
    tableau.tally.tights -= 1
    last = tableau.tally.tights
    for index in range(tableau.tally.basics):
        tableau.column[index] = tableau.inverse[index, slot]
        tableau.inverse[index, slot] = tableau.inverse[index, last]
        tableau.inverse[index, last] = 0
    tableau.tight[slot], tableau.duals[slot] = tableau.tight[last], tableau.duals[last]
    return variable


@inlined
def exchange(tableau: Tableau, out: int, entering: int) -> None:
    """Put `entering`, whose column is loaded, in the place of `basic[out]`, and update the inverse."""
    tally, inverse, sites, leaving = tableau.tally, tableau.inverse, len(tableau.x), tableau.basic[out]
    tableau.place[leaving] = ABSENT
    if leaving >= sites:
        inverse[out, tally.tights] = -1.0
        tableau.tight[tally.tights], tableau.place[leaving] = leaving - sites, TIGHT
        tally.tights += 1
    tableau.basic[out], tableau.place[entering] = entering, out
    line, tights, squares, scale = inverse[out], tally.tights, 0.0, -1 / tableau.column[out]
    for slot in range(tights):
        line[slot] *= scale
        squares += line[slot] ** 2
    tableau.norms[out] = squares + (entering >= sites)
    for index in range(tally.basics):
        if index != out and abs(tableau.column[index]) > NEGLIGIBLE:
            squares = add_multiple(tableau, index, tableau.column[index], out)
            tableau.norms[index] = squares + (tableau.basic[index] >= sites)
