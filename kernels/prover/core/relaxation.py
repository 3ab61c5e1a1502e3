"""The linear relaxation of the covering rows, with row and column generation.

It minimises the sum of x subject to A x >= k and 0 <= x <= 1 over a few rows and sites. Multipliers y refute
a radius if k sum(y) exceeds what any p sites collect of y A, and for that they need not be optimal.
"""

from collections.abc import Generator, Iterator

import numpy as np

from kernels.certificates.certificate import Certificate, cover_certificate
from kernels.model import NO_LIMIT, Case
from kernels.model.covering import covering_count
from kernels.model.on_demand import Indices, is_network
from kernels.model.pools import Pools, landmark_lines, pool_sizes
from kernels.model.sampling import best_of_groups, distinct, neighbours_together
from kernels.prover.core import first_order
from kernels.prover.core.generation import left_sides, prices
from kernels.prover.core.rows import covering_of, row_radii

_NETWORK_POOL = 10
"""Clients per center. Each costs one shortest-path search, which then serves round after round."""
_MAX_WEIGHT = 2**16 - 1
_IDLE_ROUNDS = 4
_CLEARLY = 0.1
_SHAPES_PER_ROUND = 4
_PLACES_PER_ROUND = 25_000
"""A pass over a pool of n places is made once in n / this many rounds."""
_NETWORK_ROUNDS, _NETWORK_SITES = 5, 3
"""All clients of a network are passed once in so many rounds, with x rounded to so many sites per center."""


class _WorkingSet:
    """Rows or sites, with their values. One that stays at 0 for a few rounds is dropped."""

    def __init__(self, members: Indices) -> None:
        self.members, self.values, self._idle = members, np.zeros(len(members)), np.zeros(len(members))

    def renew(self, wanted: Indices) -> None:
        self._idle = np.where(self.values > 0, 0, self._idle + 1)
        kept = self._idle < _IDLE_ROUNDS
        self.members = distinct(self.members[kept], wanted)
        added = (0, len(self.members) - int(kept.sum()))
        self.values, self._idle = np.pad(self.values[kept], added), np.pad(self._idle[kept], added)

    def reorder(self, order: Indices) -> None:
        self.members, self.values, self._idle = self.members[order], self.values[order], self._idle[order]


class Relaxation:
    """It keeps its rows, sites and solution from one radius to the next."""

    def __init__(self, case: Case, centers: tuple[int, ...]) -> None:
        self._case, self._shapes, distances = case, covering_of(case).shapes, case.distances
        self._count = covering_count(case.problem)
        self._rng = rng = np.random.default_rng(0)
        self._coordinates, client_lines = landmark_lines(distances, rng.permutation(centers)[:4])
        self.clients, sizes = np.flatnonzero(case.client_radii(0) < NO_LIMIT), pool_sizes(case.p)
        self._is_network = is_network(distances)
        self.site_pools = Pools(
            self._coordinates, np.arange(distances.sites), sizes[: 2 - self._is_network], rng
        )
        sizes = (_NETWORK_POOL * case.p,) if self._is_network else sizes
        self.client_pools = Pools(client_lines, self.clients, sizes, rng)
        self._sites, self._rows = _WorkingSet(np.array(centers)), _WorkingSet(np.zeros(0, np.int64))
        self._sites.values[:], self._new_sites = 0.5, self._sites.members
        self._rounds, self._priced_at = 0, -(2**31)
        self._cover = 0.0
        """The least share of a row's right side that x meets, in the first pool of clients."""
        self.need = 0.0
        """An estimate of the least sum of x, as a multiple of p. Above 1, the radius can be refuted."""

    @property
    def is_settled(self) -> bool:
        """Whether x meets half of every row. Before that, it says little."""
        return self._cover > 0.5

    def refute(self, radius: int, rounds: int) -> Generator[None, None, Certificate | None]:
        """Try to show that no solution is within `radius`. It yields whenever it can be interrupted."""
        spent = 0.0
        while spent < rounds:
            if certificate := (yield from self.round(radius)):
                return certificate
            if self.need < self._cover - _CLEARLY:  # Scaled up to meet every row, x opens under p sites.
                break
            spent += 1 if self.is_settled else 0.25
        return None

    def round(self, radius: int) -> Generator[None, None, Certificate | None]:
        """Add rows and sites, and solve again."""
        case, sites, rows = self._case, self._sites, self._rows
        self._rounds += 1
        yield from self._add_rows(radius)
        sites.renew(distinct(case.fixed, self._new_sites))
        sites.reorder(neighbours_together(self._coordinates[:, sites.members]))
        if not len(rows.members):
            return None
        first_order.solve(case, radius, rows.members, sites.members, sites.values, rows.values)
        sites.values[sites.values < 1e-3] = 0
        rows.values[rows.values < 1e-3 * rows.values.max()] = 0
        self.need = float(sites.values.sum()) / case.p
        return (yield from self._price(radius)) if rows.values.any() else None

    def _add_rows(self, radius: int) -> Iterator[None]:
        """The most violated row near each open site."""
        case, pools, is_open = self._case, self.client_pools, self._sites.values > 0
        sites, shares = self._sites.members[is_open], self._sites.values[is_open]
        level = max(at for at, pool in enumerate(pools) if not at or self._rounds % self._period(pool) == 0)
        if self._is_network and level:
            count = _NETWORK_SITES * case.p  # Neighbours are together, so this draws evenly from the map.
            marks = (np.arange(count) + self._rng.random()) * shares.sum() / count
            sites, shares = (
                sites[shares.cumsum()[:-1].searchsorted(marks)],
                np.full(count, shares.sum() / count),
            )
        elif self._is_network and len(pools) > 1:
            for client in pools[0].tolist():
                case.distances.by_client[client, :1]  # It is kept, so no search has to start from a site.
                yield
        stride = -(-self._shapes // _SHAPES_PER_ROUND)
        shapes = np.arange(self._shapes - 1, -1, -stride) - self._rng.integers(stride)
        rows = pools[level] * self._shapes + shapes[:, None].clip(0)
        lefts, nearest = yield from left_sides(case, radius, rows, sites, shares)
        best, least = lefts.argmin(axis=0), lefts.min(axis=0)
        short = np.flatnonzero(least < self._count)
        chosen = short[best_of_groups(nearest[short], -least[short])]
        pools.keep(level, pools[level][chosen])
        self._rows.renew(rows[best[chosen], chosen])
        if not level:
            self._cover = float(least.min()) / self._count

    def _period(self, pool: Indices) -> int:
        return _NETWORK_ROUNDS if self._is_network else 2 + len(pool) // _PLACES_PER_ROUND

    def _price(self, radius: int) -> Generator[None, None, Certificate | None]:
        """Find the dearest new site near each row's client, and whether any p sites meet the rows' sum."""
        case, pools, known, multipliers = self._case, self.site_pools, self._sites.members, self._rows.values
        unit, rows = _MAX_WEIGHT / multipliers.max(), self._rows.members[multipliers > 0]
        weights = np.rint(multipliers[multipliers > 0] * unit).astype(np.int64)
        # A wider pool has dearer sites, so it is worth a pass only with half of the margin that x shows.
        right, margin = self._count * int(weights.sum()), max(self.need - 1, 0) / 2
        for level, pool in enumerate(pools):
            if level and pool is pools[-1] and not self._is_network:
                if self._rounds < self._priced_at + len(pool) // _PLACES_PER_ROUND // 2:
                    break
                self._priced_at = self._rounds
            sites = pool if pool is pools[-1] else np.union1d(pool, known)
            sums, nearest = yield from prices(case, radius, rows, weights, sites)
            fixed = sites.searchsorted(case.fixed)
            most = sums[fixed].sum() + np.sort(np.delete(sums, fixed))[::-1][: case.p - len(fixed)].sum()
            sums[sites.searchsorted(known)] = 0
            dear = np.flatnonzero(sums >= 0.9 * unit)
            self._new_sites = sites[dear[best_of_groups(nearest[dear], sums[dear])]]
            pools.keep(level, self._new_sites)
            if pool is pools[-1] and right > most:
                self.need, self._cover = max(self.need, right / max(most, 1)), max(self._cover, 0.75)
                return cover_certificate(radius + 1, np.column_stack(row_radii(case, radius, rows)), weights)
            if right <= most * (1 + margin):
                break
        return None
