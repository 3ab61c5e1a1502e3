"""A dense search on a core of clients and sites. Every result that it reports is evaluated on all clients."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from kernels.model import Case, Problem
from kernels.model.objective import assign
from kernels.model.on_demand import Indices, is_network
from kernels.model.pools import Pools, landmark_lines, pool_sizes, worst_in_pools
from kernels.model.sampling import block, core_case, distinct
from kernels.search.base import Search
from kernels.search.progress import must_pause, out_of_time, record

_SITES, _SITES_PER_CENTER, _MOST_SITES = 300, 20, 4000
_CLIENTS, _CLIENTS_PER_CENTER, _MOST_CLIENTS = 150, 35, 8000
_STEPS, _STEPS_PER_CENTER = 200, 20
_ROUNDS = 8
"""The most searches of the same sites."""
_SHRINK, _LEAST_SCALE = 0.6, 0.002
_SLACK = 0.04
"""At the scale 1, the share by which the centers' value may exceed that on the core."""


class CoreSearch(Search):
    """Descents, in which sites are drawn ever nearer to the centers. An iteration is one search of a core."""

    def __init__(
        self,
        case: Case,
        seed: int,
        start: tuple[int, ...] | None,
        search: Callable[..., Search],
        k_max: int,
        hubs: Problem | None,
    ) -> None:
        """`search(case, seed, start, k_max)` sets up the dense search.

        Where centers back each other up, good ones come in close groups. The problem `hubs` then places one
        site for each group.
        """
        super().__init__(case)
        self._search, self._k_max, self._rng = search, k_max, np.random.default_rng(seed)
        distances, sizes = case.distances, pool_sizes(case.p)
        site_lines, client_lines = landmark_lines(distances, self._rng.choice(distances.sites, 3))
        self._site_pools = Pools(site_lines, np.arange(distances.sites), sizes, self._rng)
        self._client_pools = Pools(client_lines, np.arange(distances.clients), sizes, self._rng)
        self._clients: Indices = np.zeros(0, np.int64)
        self._hubs, self._steps, self._is_started = hubs, self._descents(start), False

    def _advance(self) -> None:
        if not self._is_started:
            self._is_started = True
            next(self._steps)
        while not must_pause(self._progress):
            self._progress.status["iterations"] += 1
            next(self._steps)
            if out_of_time(self._progress):
                return

    def _descents(self, start: tuple[int, ...] | None) -> Iterator[None]:
        """Every other one is from the best solution, at a random scale. The rest start anew."""
        case, progress, status = self.case, self._progress, self._progress.status
        centers = self._farthest_first(distinct(case.fixed, start or ()))
        self._evaluate(case, centers, -1, case.unserved)
        yield
        for turn in count(bool(start)):
            if turn % 2:
                best = progress.shared if status["shared_value"] < status["value"] else progress.best
                yield from self._descend(case, best.astype(np.int64), 0.05 * 30 ** self._rng.random())
            elif turn % 6 < 4 and self._hubs:
                groups = replace(case, problem=self._hubs, p=case.p // case.problem.least_p)
                hubs = yield from self._descend(groups, centers[: groups.p], np.inf)
                yield from self._descend(case, self._grouped(hubs), 0.1)
            else:
                yield from self._descend(case, centers, np.inf)

    def _farthest_first(self, centers: Indices) -> Indices:
        distances, clients, sites = self.case.distances, self._client_pools[0], self._site_pools[0]
        gaps = self._rng.integers(2**30, 2**31, len(clients))
        for slot in range(self.case.p):
            if slot == len(centers):
                to_sites = block(distances.by_client, clients[gaps.argmax(), None], sites)[0]
                to_sites[np.isin(sites, centers)] = np.iinfo(np.int32).max
                centers = np.append(centers, sites[to_sites.argmin()])
            gaps = np.minimum(gaps, block(distances.by_site, centers[slot, None], clients)[0])
        return centers

    def _descend(self, case: Case, centers: Indices, scale: float) -> Generator[None, None, Indices]:
        """The scale is how far a center may move, as a share of the width of its area."""
        while True:
            drawn, is_finest = self._new_sites(case, centers, scale)
            sites, scale = distinct(case.fixed, centers, drawn), min(scale, 1)
            for rounds_left in reversed(range(_ROUNDS)):
                centers, core_value = self._search_core(case, sites, centers)
                # The core need be no more exact than its sites are dense.
                enough = core_value + int(_SLACK * scale * core_value * (not is_finest))
                value = self._evaluate(case, centers, core_value, enough if rounds_left else case.unserved)
                yield
                if value <= enough:
                    break
            if case is not self.case:
                self._evaluate(self.case, self._grouped(centers), case.unserved, case.unserved)
            if is_finest or (scale := scale * _SHRINK) < _LEAST_SCALE:
                return centers

    def _search_core(self, case: Case, sites: Indices, centers: Indices) -> tuple[Indices, int]:
        """The best centers that a short search finds, and their value on the core."""
        start = tuple(np.flatnonzero(np.isin(sites, centers)).tolist())
        core, seed = core_case(case, self._clients, sites), int(self._rng.integers(2**31))
        search = self._search(core, seed, start, min(self._k_max, case.p))
        steps = _STEPS + _STEPS_PER_CENTER * case.p
        while search.iterations < steps and not (search.best and search.best.value == 0):
            search.run(np.inf, steps, goal=0)
        assert search.best
        costs = assign(core, search.best.centers).cost
        # The core is a queue, in which the clients that decide the value go to the front again.
        self._clients = distinct(self._clients[costs >= 0.97 * search.best.value], self._clients)
        return sites[list(search.best.centers)], search.best.value

    def _new_sites(self, case: Case, centers: Indices, scale: float) -> tuple[Indices, bool]:
        """Sites near each center, and whether they are the very nearest."""
        wanted = min(_SITES_PER_CENTER + _SITES // case.p, 2 + _MOST_SITES // case.p)
        if case.problem.needs_site_distances and is_network(case.distances):
            wanted = 2 + wanted // 6  # Each new site costs a shortest-path search of its own.
        if scale == np.inf:
            return self._rng.permutation(self._site_pools[0])[: wanted * case.p], False
        drawn, is_finest = [], True
        for center in centers:
            for pool in self._site_pools:
                line = block(case.distances.between, pool, center[None])[:, 0]
                if pool is self._site_pools[0]:
                    reach = scale * np.partition(line, (len(line) - 1) // case.p)[(len(line) - 1) // case.p]
                if len(near := pool[line <= reach]) > wanted:
                    drawn.append(self._rng.choice(near, wanted, replace=False))
                    is_finest = False
                    break
            else:
                drawn.append(pool[line.argpartition(min(wanted, len(line) - 1))[: wanted + 1]])
        return np.concatenate(drawn), is_finest

    def _grouped(self, hubs: Indices) -> Indices:
        """The hubs, and sites that are nearest to each in turn, up to p."""
        centers = hubs
        for hub in np.resize(hubs, self.case.p - len(hubs)):
            line = self.case.distances.between[:, hub].copy()
            line[centers] = np.iinfo(np.int32).max
            centers = np.append(centers, line.argmin())
        return centers

    def _evaluate(self, case: Case, centers: Indices, core_value: int, enough: int) -> int:
        """Add clients that cost more than the core knew, and record the centers if they are the best.

        Returns their value on the first pool of clients that shows them to be neither that nor `enough`.
        """
        status = self._progress.status
        best = min(int(status["value"]), int(status["shared_value"])) if case is self.case else 0
        value, is_whole, worst = worst_in_pools(
            case, self._client_pools, centers, core_value, min(enough, best - 1)
        )
        if is_whole and case is self.case:
            record(self._progress, value, centers.astype(np.int32))
        most = _CLIENTS + _CLIENTS_PER_CENTER * case.p // (3 if is_network(case.distances) else 1)
        self._clients = distinct(worst, self._clients)[: min(most, max(_MOST_CLIENTS, 4 * case.p))]
        return value
