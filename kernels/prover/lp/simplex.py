"""The dual simplex method on a tableau, with steepest-edge pricing and Harris's ratio test."""

import numpy as np

from kernels.jit import inlined, vector_kernel
from kernels.prover.lp.tableau import (
    NEGLIGIBLE,
    Pool,
    Tableau,
    exchange,
    load_column,
    loosen,
    scatter,
)

_FEASIBLE = 0.01
"""Mending smaller violations takes many pivots and hardly raises the value, which is a bound in any case."""
_DUAL_SLACK = 1e-6
_LEAST_PIVOT = 5e-4


@vector_kernel
def iterate(tableau: Tableau, pool: Pool, cutoff: float, limit: int) -> int:
    """Pivot until the optimum, or `limit` times, and return the count.

    On reaching the value `cutoff` it stops at once, and then only the duals are of use.
    """
    for count in range(limit):
        out, gap = _leaving(tableau)
        if out < 0 or tableau.tally.objective >= cutoff:
            return count
        _load_row(tableau, pool, out)
        sign = 1.0 if gap > 0 else -1.0
        entering, step = _entering(tableau, out, sign)
        enough = (cutoff - tableau.tally.objective) / abs(gap)
        _move_duals(tableau, out, sign * min(step, enough))
        if entering < 0 or step >= enough:
            tableau.tally.objective = cutoff
            if tableau.basic[out] >= len(tableau.x):  # its row has a dual now, and so counts as tight
                tableau.tight[tableau.tally.tights] = tableau.basic[out] - len(tableau.x)
                tableau.duals[tableau.tally.tights] = enough
                tableau.tally.tights += 1
            return count
        tableau.tally.objective += step * abs(gap)
        _pivot(tableau, pool, out, entering, gap, step)
    return limit


@inlined
def _leaving(tableau: Tableau) -> tuple[int, float]:
    """The place of the basic variable to leave, or -1, and how far it has to move to its bound."""
    best, out, out_gap = 0.0, -1, 0.0
    for index in range(tableau.tally.basics):
        variable, value = tableau.basic[index], tableau.values[index]
        if variable < len(tableau.x):
            gap = min(max(value, tableau.lower[variable]), tableau.upper[variable]) - value
        else:
            gap = max(-value, 0.0)
        if gap * gap > max(_FEASIBLE**2, best * tableau.norms[index]):
            best, out, out_gap = gap * gap / tableau.norms[index], index, gap
    return out, out_gap


@inlined
def _load_row(tableau: Tableau, pool: Pool, out: int) -> None:
    tableau.row[:] = 0.0
    if tableau.basic[out] >= len(tableau.x):
        scatter(tableau.row, 1.0, pool, tableau.basic[out] - len(tableau.x))
    for slot in range(tableau.tally.tights):
        if abs(tableau.inverse[out, slot]) > NEGLIGIBLE:
            scatter(tableau.row, -tableau.inverse[out, slot], pool, tableau.tight[slot])


@inlined
def _entering(tableau: Tableau, out: int, sign: float) -> tuple[int, float]:
    """The site to enter, or the number of sites plus a slot of `tight`, and the length of the dual step."""
    sites, line, heading = len(tableau.x), tableau.inverse[out], tableau.heading
    steepest = 1e-30  # the inverse of the longest step that keeps the duals nearly feasible
    for site in range(sites):
        pivot, room = (
            sign * heading[site] * tableau.row[site],
            max(heading[site] * tableau.reduced_costs[site], 0.0),
        )
        if pivot > max(_LEAST_PIVOT, steepest * (room + _DUAL_SLACK)):
            steepest = pivot / (room + _DUAL_SLACK)
    for slot in range(tableau.tally.tights):
        pivot, room = sign * line[slot], max(tableau.duals[slot], 0.0)
        if pivot > max(_LEAST_PIVOT, steepest * (room + _DUAL_SLACK)):
            steepest = pivot / (room + _DUAL_SLACK)
    entering, largest, step = -1, _LEAST_PIVOT, 1e30
    for site in range(sites):
        pivot, room = (
            sign * heading[site] * tableau.row[site],
            max(heading[site] * tableau.reduced_costs[site], 0.0),
        )
        if (pivot >= steepest * room) & (pivot > largest):
            entering, largest, step = site, pivot, room / pivot
    for slot in range(tableau.tally.tights):
        pivot, room = sign * line[slot], max(tableau.duals[slot], 0.0)
        if (pivot >= steepest * room) & (pivot > largest):
            entering, largest, step = sites + slot, pivot, room / pivot
    return entering, step


@inlined
def _move_duals(tableau: Tableau, out: int, step: float) -> None:
    for site in range(len(tableau.x)):
        tableau.reduced_costs[site] -= step * tableau.row[site]
    for slot in range(tableau.tally.tights):
        tableau.duals[slot] -= step * tableau.inverse[out, slot]
    leaving = tableau.basic[out]
    if leaving < len(tableau.x):
        tableau.reduced_costs[leaving] = step


@inlined
def _pivot(tableau: Tableau, pool: Pool, out: int, entering: int, gap: float, step: float) -> None:
    sites, leaving, start = len(tableau.x), tableau.basic[out], 0.0
    if entering < sites:
        load_column(tableau, pool, entering)
        start, tableau.heading[entering] = tableau.x[entering], 0.0
    else:
        entering = loosen(tableau, entering - sites)
    change = gap / tableau.column[out]
    for index in range(tableau.tally.basics):
        tableau.values[index] += change * tableau.column[index]
    tableau.values[out] = start + change
    if leaving < sites:
        tableau.x[leaving] = tableau.lower[leaving] if gap > 0 else tableau.upper[leaving]
        tableau.heading[leaving] = np.sign(gap) * (tableau.upper[leaving] - tableau.lower[leaving])
    else:
        tableau.duals[tableau.tally.tights] = step
    exchange(tableau, out, entering)
