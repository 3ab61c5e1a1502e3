"""Bringing a tableau to a saved basis, to other bounds, or to the state of another tableau."""

from kernels.jit import inlined, vector_kernel
from kernels.model import Ints
from kernels.prover.lp import Choices
from kernels.prover.lp.tableau import (
    ABSENT,
    Pool,
    Tableau,
    copy,
    exchange,
    load_column,
    scatter,
    slack,
    take_in,
)


@vector_kernel
def reset(tableau: Tableau) -> None:
    tableau.inverse[: tableau.tally.basics, : tableau.tally.tights] = 0
    tableau.tally.basics = tableau.tally.tights = 0
    tableau.place[:] = ABSENT


@vector_kernel
def take_in_all(tableau: Tableau, pool: Pool, rows: Ints) -> None:
    for row in rows:
        if tableau.place[len(tableau.x) + row] == ABSENT and tableau.tally.basics < len(tableau.basic):
            take_in(tableau, pool, row)


@vector_kernel
def make_basic(tableau: Tableau, pool: Pool, sites: Ints) -> None:
    """Pivot each of `sites` in for a slack, but for any that would make the basis singular."""
    for site in sites:
        load_column(tableau, pool, site)
        out, largest = -1, 1e-4
        for index in range(tableau.tally.basics):
            if tableau.basic[index] >= len(tableau.x) and abs(tableau.column[index]) > largest:
                out, largest = index, abs(tableau.column[index])
        if out >= 0:
            exchange(tableau, out, site)


@vector_kernel
def price(tableau: Tableau, pool: Pool) -> None:
    """Work out the duals and reduced costs of the basis."""
    tableau.duals[:] = 0.0
    for index in range(tableau.tally.basics):
        if tableau.basic[index] < len(tableau.x):
            cost, line = tableau.costs[tableau.basic[index]], tableau.inverse[index]
            for slot in range(tableau.tally.tights):
                tableau.duals[slot] += cost * line[slot]
    copy(tableau.reduced_costs, tableau.costs, len(tableau.x))
    for slot in range(tableau.tally.tights):
        scatter(tableau.reduced_costs, -tableau.duals[slot], pool, tableau.tight[slot])


@vector_kernel
def restrict(tableau: Tableau, pool: Pool, choices: Choices) -> None:
    """Set the sites' bounds, and work out the values of the variables and of the objective."""
    x, sites = tableau.x, len(choices)
    for site in range(sites):
        lower, upper = 1.0 * (choices[site] == 1), 1.0 * (choices[site] != 0)
        tableau.lower[site], tableau.upper[site] = lower, upper
        if tableau.place[site] >= 0:
            x[site], tableau.heading[site] = 0.0, 0.0
        elif tableau.reduced_costs[site] < 0:
            x[site], tableau.heading[site] = upper, lower - upper
        else:
            x[site], tableau.heading[site] = lower, upper - lower
    lacking = tableau.column
    for slot in range(tableau.tally.tights):
        lacking[slot] = -slack(pool, tableau.tight[slot], x)
    for index in range(tableau.tally.basics):
        if tableau.basic[index] < sites:
            line, total = tableau.inverse[index], 0.0
            for slot in range(tableau.tally.tights):
                total += line[slot] * lacking[slot]
            x[tableau.basic[index]] = total
    for index in range(tableau.tally.basics):
        variable = tableau.basic[index]
        tableau.values[index] = x[variable] if variable < sites else slack(pool, variable - sites, x)
    tableau.tally.objective = 0.0
    for site in range(sites):
        tableau.tally.objective += tableau.costs[site] * x[site]


@inlined
def duplicate(target: Tableau, source: Tableau) -> None:
    """Copy what pivoting reads."""
    basics, tights, sites = source.tally.basics, source.tally.tights, len(source.x)
    for index in range(max(basics, target.tally.basics)):
        copy(target.inverse[index], source.inverse[index], max(tights, target.tally.tights))
    target.tally.basics, target.tally.tights, target.tally.objective = basics, tights, source.tally.objective
    copy(target.place, source.place, sites)
    copy(target.basic, source.basic, basics)
    copy(target.values, source.values, basics)
    copy(target.norms, source.norms, basics)
    copy(target.tight, source.tight, tights)
    copy(target.duals, source.duals, tights)
    copy(target.reduced_costs, source.reduced_costs, sites)
    copy(target.lower, source.lower, sites)
    copy(target.upper, source.upper, sites)
    copy(target.x, source.x, sites)
    copy(target.heading, source.heading, sites)
