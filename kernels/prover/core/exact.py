"""Deciding a radius of a large case: the dense search and prover, on a core that grows."""

from collections.abc import Generator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from kernels.certificates.certificate import Certificate
from kernels.model import Case, Solution
from kernels.model.on_demand import Indices
from kernels.model.pools import worst_in_pools
from kernels.model.sampling import core_case, distinct
from kernels.prover.core.dominance import undominated
from kernels.prover.core.relaxation import Relaxation
from kernels.prover.tree import Tree
from kernels.search import new_search
from kernels.search.base import Search

Decision: TypeAlias = Generator[None, None, Solution | Certificate | None]
"""A solution within a radius, the proof that there is none, or None. It yields whenever it can pause."""

_SEARCH_STEPS, _STEPS_PER_PAUSE = 3000, 200
_MAX_ENTRIES = 30_000_000
_FEW_SITES = 2000


def has_exact_core(case: Case) -> bool:
    """Only in `pcp` can one site replace another, so the core of any other problem must have them all."""
    return case.problem.name == "pcp" or case.distances.sites <= _FEW_SITES


class Core:
    """The clients that decide a case so far. It keeps them from one radius to the next.

    Clients and sites come from a pool only when those before it have none to add. The last pools have all.
    """

    def __init__(self, case: Case, relaxation: Relaxation) -> None:
        self._case = case
        self._clients: Indices = relaxation.clients[:1]
        self._client_pools, self._site_pools = relaxation.client_pools, relaxation.site_pools

    def decide(self, radius: int, start: tuple[int, ...]) -> Decision:
        """None means that the core or its tree has outgrown the memory."""
        case, centers = self._case, np.array(start)
        while True:
            for level in range(len(self._site_pools)):
                sites = yield from self._sites(radius, centers, level)
                if len(self._clients) * len(sites) > _MAX_ENTRIES:
                    return None
                core = core_case(case, self._clients, sites)
                search = new_search(core, "weighted", 0, tuple(np.flatnonzero(np.isin(sites, centers))))
                while not (solution := _search_on(search, radius)) and search.iterations < _SEARCH_STEPS:
                    yield
                if solution:
                    break
            else:
                tree = Tree(core, radius)
                for _ in tree.steps():
                    if solution := tree.solution or _search_on(search, radius):
                        break
                    yield
                if not solution:
                    return None if tree.stack else self._certificate(tree, sites)
            centers = sites[list(solution.centers)]
            value, _, worst = worst_in_pools(case, self._client_pools, centers, radius, radius)
            self._clients = distinct(self._clients, worst)
            if value <= radius:
                return Solution(value, tuple(sorted(centers.tolist())))
            yield

    def _sites(self, radius: int, centers: Indices, level: int) -> Generator[None, None, Indices]:
        """The fixed sites, and those that stand for one of the pools."""
        case, pools = self._case, self._site_pools
        if case.problem.name != "pcp":
            return distinct(case.fixed, pools[-1])
        sites = distinct(
            case.fixed, centers, (yield from undominated(case, radius, self._clients, pools[level]))
        )
        pools.keep(level, sites)
        return sites

    def _certificate(self, tree: Tree, sites: Indices) -> Certificate:
        radii = self._case.client_radii(tree.radius)[self._clients]
        balls = np.column_stack([self._clients, radii, radii]).ravel()
        return replace(tree.certificate(), balls=balls, core_sites=sites)


def _search_on(search: Search, radius: int) -> Solution | None:
    search.run(np.inf, search.iterations + _STEPS_PER_PAUSE, goal=radius)
    return search.best if search.best and search.best.value <= radius else None
