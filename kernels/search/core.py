"""A dense search on a core of clients and sites, with every result evaluated on all clients."""

from collections.abc import Callable

import numpy as np

from kernels.model import Case
from kernels.model.objective import assign
from kernels.model.on_demand import Indices, is_network
from kernels.model.sampling import core_case, distinct, spread, worst_off
from kernels.search.base import Search
from kernels.search.progress import must_pause, out_of_time, record

_SITES, _SITES_PER_CENTER = 300, 20
_CLIENTS, _CLIENTS_PER_CENTER = 150, 25
_STEPS, _STEPS_PER_CENTER = 300, 10


class CoreSearch(Search):
    """An iteration draws sites around the centers, searches the core, and adds the clients left worst off."""

    def __init__(
        self, case: Case, seed: int, start: tuple[int, ...] | None, search: Callable[..., Search], k_max: int
    ) -> None:
        """`search(case, seed, start, k_max)` sets up the dense search."""
        super().__init__(case)
        self._search, self._k_max, self._rng = search, k_max, np.random.default_rng(seed)
        self._clients: Indices = np.zeros(0, np.int64)
        self._centers = distinct(case.fixed, start or ())
        self._fill_farthest_first()
        self._is_started = False

    def _fill_farthest_first(self) -> None:
        distances = self.case.distances
        gaps = self._rng.integers(2**30, 2**31, distances.clients)
        for slot in range(self.case.p):
            if slot == len(self._centers):
                self._clients = distinct(self._clients, [int(gaps.argmax())])
                to_sites = distances.by_client[gaps.argmax()].copy()
                to_sites[self._centers] = np.iinfo(np.int32).max
                self._centers = np.append(self._centers, to_sites.argmin())
            gaps = np.minimum(gaps, distances.by_site[self._centers[slot]])

    def _advance(self) -> None:
        if not self._is_started:
            self._is_started = True
            self._evaluate(-1)
        while not must_pause(self._progress):
            self._progress.status["iterations"] += 1
            self._evaluate(self._search_core())
            if out_of_time(self._progress):
                return

    def _incumbent(self) -> tuple[int, Indices]:
        progress, status = self._progress, self._progress.status
        if status["shared_value"] < status["value"]:
            return int(status["shared_value"]), progress.shared
        return int(status["value"]), progress.best

    def _search_core(self) -> int:
        """Move to the best centers that a short search finds, and return their value on the core."""
        case, clients, best = self.case, self._clients, self._incumbent()[1]
        sites = distinct(case.fixed, best, self._centers, *self._new_sites(best))
        core = core_case(case, clients, sites)
        # From the incumbent, or from the last centers if the new clients leave them better still.
        starts = [np.flatnonzero(np.isin(sites, centers)) for centers in (best, self._centers)]
        start = min(starts, key=lambda centers: assign(core, centers).cost.max())
        search = self._search(core, int(self._rng.integers(2**31)), tuple(start.tolist()), self._k_max)
        steps = _STEPS + _STEPS_PER_CENTER * case.p
        while search.iterations < steps and not (search.best and search.best.value == 0):
            search.run(np.inf, steps, goal=0)
        assert search.best
        self._centers = sites[list(search.best.centers)]
        return search.best.value

    def _new_sites(self, centers: Indices) -> list[Indices]:
        """Sites within a random reach of each center: from a cell's width down to the nearest few."""
        case, between = self.case, self.case.distances.between
        count = _SITES_PER_CENTER + _SITES // case.p
        if case.problem.needs_site_distances and is_network(case.distances):
            count //= 6  # Each new site costs a shortest-path search of its own.
        cell = case.distances.sites / case.p
        # The share of a cell to draw from has a uniform logarithm, so that every scale gets its turn.
        share = np.exp(self._rng.uniform(np.log(min(count / cell, 1)), np.log(4)))
        rank = min(int(max(share * cell, count)), case.distances.sites - 1)
        drawn = []
        for center in centers.tolist():
            line = between[center]
            near = np.flatnonzero(line <= np.partition(line, rank)[rank])
            others = [between[other] for other in self._rng.choice(centers, 2).tolist()]
            even = spread([line, *others], near, count // 2, self._rng)
            drawn += [even, self._rng.choice(near, count - len(even))]
        return drawn

    def _evaluate(self, core_value: int) -> None:
        """Record the centers' value on all clients, and add to the core some that cost more than it knew."""
        case, costs = self.case, assign(self.case, self._centers).cost
        record(self._progress, int(costs.max()), self._centers.astype(np.int32))
        worst = worst_off(case, self._centers, costs, core_value)
        # The core is a queue, in which the clients that decide the value go to the front again.
        deciding = self._clients[costs[self._clients] >= 0.98 * core_value]
        self._clients = distinct(worst, deciding, self._clients)[: _CLIENTS + _CLIENTS_PER_CENTER * case.p]
