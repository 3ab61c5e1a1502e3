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
_MOST_NEAR = 20_000
_SAMPLE, _SAMPLE_ROUNDS = 10_000, 4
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
        self._sample: Indices = self._clients[:0]
        if case.distances.clients > 5 * _SAMPLE and not is_network(case.distances):
            landmarks = [case.distances.by_site[site] for site in self._rng.choice(case.distances.sites, 3)]
            self._sample = spread(landmarks, np.arange(case.distances.clients), _SAMPLE, self._rng)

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
            self._iterate()
            if out_of_time(self._progress):
                return

    def _incumbent(self) -> Indices:
        progress, status = self._progress, self._progress.status
        return progress.shared if status["shared_value"] < status["value"] else progress.best

    def _iterate(self) -> None:
        best = self._incumbent()
        sites = distinct(self.case.fixed, best, self._centers, *self._new_sites(best))
        core_value = self._search_core(sites, best)
        # A sample of the clients shows most of what the core lacks, at a small part of the cost of all.
        for _ in range(_SAMPLE_ROUNDS if len(self._sample) else 0):
            sample, centers = core_case(self.case, self._sample, self._centers), np.arange(self.case.p)
            worst = worst_off(sample, centers, assign(sample, centers).cost, core_value)
            if not len(worst):
                break
            self._clients = distinct(self._sample[worst], self._clients)
            core_value = self._search_core(sites, best)
        self._evaluate(core_value)

    def _search_core(self, sites: Indices, best: Indices) -> int:
        """Move to the best centers that a short search finds, and return their value on the core."""
        case, core = self.case, core_case(self.case, self._clients, sites)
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
        drawn, stride = [], 1 + rank // 200
        for center in centers.tolist():
            line = between[center]
            near = np.flatnonzero(line <= np.partition(line[::stride], rank // stride)[rank // stride])
            near = near[self._rng.integers(skip := 1 + len(near) // _MOST_NEAR) :: skip]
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
