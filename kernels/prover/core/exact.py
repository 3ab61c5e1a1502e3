"""Closing the gap of a large p-center case: the dense prover, on a core that grows."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from kernels.certificates.certificate import Certificate
from kernels.model import Case
from kernels.model.objective import assign
from kernels.model.on_demand import Indices
from kernels.model.sampling import core_case, distinct, worst_off
from kernels.prover import Exchange
from kernels.prover.core.dominance import undominated
from kernels.prover.tree import Tree
from kernels.search import new_search

_SEARCH_STEPS = 2000
_MAX_ENTRIES = 30_000_000


def close_gap(
    case: Case, exchange: Exchange, lower_bound: int, clients: Indices, pools: list[Indices]
) -> Generator[None, None, Certificate | None]:
    """Look for centers below the incumbent until there is proof of none, or the core outgrows its memory.

    Sites come from a pool only when those before it have no solution. The last pool has all sites.
    """
    centers = np.array(exchange.incumbent.centers)
    while (radius := exchange.incumbent.value - 1) >= lower_bound:
        for level, pool in enumerate(pools):
            sites = distinct(case.fixed, centers, undominated(case, radius, clients, pool))
            pools[:level] = [np.union1d(each, sites) for each in pools[:level]]
            if len(clients) * len(sites) > _MAX_ENTRIES:
                return None
            core = core_case(case, clients, sites)
            search = new_search(core, "weighted", 0, tuple(range(case.p)))
            search.run(np.inf, _SEARCH_STEPS, goal=radius)
            yield
            if (solution := search.best) and solution.value <= radius:
                break
            tree = Tree(core, radius)
            for _ in tree.steps():
                yield
                if tree.solution or exchange.incumbent.value <= radius:
                    break
            if (solution := tree.solution) or tree.stack:
                break
        else:
            radii = case.client_radii(radius)[clients]
            balls = np.column_stack([clients, radii, radii]).ravel()
            return replace(tree.certificate(), balls=balls, core_sites=sites)
        if solution:
            centers = sites[list(solution.centers)]
            costs = assign(case, centers).cost
            if costs.max() <= radius:
                exchange.found(tuple(sorted(centers.tolist())))
            clients = distinct(clients, worst_off(case, centers, costs, min(radius, int(costs.max()) - 1)))
        elif exchange.incumbent.value > radius:
            break
    return None
