"""The linear relaxation of the covering rows, with row and column generation.

It minimises the sum of x subject to A x >= k and 0 <= x <= 1 over a few rows and sites. Multipliers y refute
a radius if k sum(y) exceeds what any p sites collect of y A, and for that they need not be optimal.
"""

from collections.abc import Generator
from typing import Any

import numpy as np
from scipy import sparse

from kernels.certificates.certificate import Certificate, cover_certificate
from kernels.jit import kernel
from kernels.model import NO_LIMIT, UNREACHABLE, Case, Ints, Longs, frozen
from kernels.model.blocks import row_blocks
from kernels.model.covering import covering_count
from kernels.model.on_demand import Indices, is_network
from kernels.model.sampling import best_of_groups, block, distinct, spread
from kernels.prover.core.rows import coefficients, covering_of, entries, row_radii

_POOLS = (8000, 100_000)
_NETWORK_POOL = 10
"""Clients per center. Each costs one shortest-path search, which then serves round after round."""
_STEPS = 400
_MAX_WEIGHT = 2**16 - 1
_IDLE_ROUNDS = 4
_MAX_MULTIPLIER = 1.5
"""Without a limit, that of a row which none of the chosen sites meets would grow for ever."""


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


class Relaxation:
    """It keeps its rows, sites and solution from one radius to the next."""

    def __init__(self, case: Case, centers: tuple[int, ...]) -> None:
        self._case, self._shapes, distances = case, covering_of(case).shapes, case.distances
        self._count = covering_count(case.problem)
        rng = np.random.default_rng(0)
        landmarks = rng.permutation(centers)[:3].tolist()
        self.clients = np.flatnonzero(case.client_radii(0) < NO_LIMIT)

        def pools(matrix: Ints, every: Indices, sizes: tuple[int, ...]) -> list[Indices]:
            lines = [matrix[site] for site in landmarks]
            return [spread(lines, every, size, rng) for size in sizes if 2 * size < len(every)] + [every]

        # Most rounds look at the first and smallest pool alone. What a wider one shows is added to it.
        self.site_pools = pools(distances.between, np.arange(distances.sites), _POOLS)
        client_sizes = (_NETWORK_POOL * case.p,) if is_network(distances) else _POOLS
        self.client_pools = pools(distances.by_site, self.clients, client_sizes)
        self.sites, self.rows = _WorkingSet(np.array(centers)), _WorkingSet(np.zeros(0, np.int64))
        self.sites.values[:] = 0.5

    def tight_clients(self) -> Indices:
        """Those whose rows have a multiplier."""
        return self.rows.members[self.rows.values > 0] // self._shapes

    def refute(self, radius: int, rounds: int) -> Generator[None, None, Certificate | None]:
        """Try to show that no solution is within `radius`. It yields whenever it can be interrupted."""
        case, new_sites = self._case, self.sites.members[:0]
        for client in self.client_pools[0].tolist() if is_network(case.distances) else ():
            case.distances.by_client[client]  # It is kept, so that no search has to start from a site.
            yield
        spent = 0.0
        while spent < rounds:
            for level, pool in enumerate(self.client_pools):
                new_rows, cover = self._violated_rows(radius, pool)
                self.client_pools[:level] = [
                    np.union1d(each, new_rows // self._shapes) for each in self.client_pools[:level]
                ]
                if self.sites.values.sum() * self._count >= case.p * cover:
                    break
            else:  # Scaled up to meet every row, x still opens fewer than p sites.
                return None
            spent += 1 if 2 * cover > self._count else 0.25  # With a row half unmet, x says little.
            self.rows.renew(new_rows)
            self.sites.renew(distinct(case.fixed, new_sites))
            if not len(self.rows.members):
                return None
            yield
            self._solve(radius)
            weights = np.rint(self.rows.values * _MAX_WEIGHT / (self.rows.values.max() or 1)).astype(np.int64)
            rows, weights = self.rows.members[weights > 0], weights[weights > 0]
            if not len(rows):
                continue
            # A wider pool has dearer sites, so it is worth a pass only with half of the margin that x shows.
            margin = max(self.sites.values.sum() / case.p - 1, 0) / 2
            for level, pool in enumerate(self.site_pools):
                new_sites, most = yield from self._price(radius, rows, weights, pool)
                self.site_pools[:level] = [np.union1d(each, new_sites) for each in self.site_pools[:level]]
                if pool is self.site_pools[-1] and self._count * weights.sum() > most:
                    return cover_certificate(
                        radius + 1, np.column_stack(row_radii(case, radius, rows)), weights
                    )
                if self._count * weights.sum() <= most * (1 + margin):
                    break
        return None

    def _solve(self, radius: int) -> None:
        """Primal-dual hybrid gradient steps, with the diagonal step sizes of Pock and Chambolle (2011)."""
        blocks = coefficients(self._case, radius, self.rows.members, self.sites.members)
        left: Any = sparse.vstack([sparse.csr_array(part, dtype=float) for part in blocks], "csr")
        transposed, least = left.T.tocsr(), np.isin(self.sites.members, self._case.fixed).astype(float)
        site_step, row_step = 1 / np.maximum(left.sum(axis=0), 1), 1 / np.maximum(left.sum(axis=1), 1)
        x, y = self.sites.values, self.rows.values
        x_sum, y_sum = np.zeros_like(x), np.zeros_like(y)
        for step in range(1, _STEPS + 1):
            moved = np.minimum(np.maximum(x + site_step * (transposed @ y - 1), least), 1)
            x, y = moved, (y + row_step * (self._count - left @ (2 * moved - x))).clip(0, _MAX_MULTIPLIER)
            x_sum += x
            y_sum += y
            if step % 100 == 0:  # The iterates circle the optimum, so their mean is nearer to it.
                x, y, x_sum, y_sum = x_sum / 100, y_sum / 100, x_sum * 0, y_sum * 0
        self.sites.values, self.rows.values = x * (x > 1e-3), y * (y > 1e-3 * y.max())

    def _violated_rows(self, radius: int, clients: Indices) -> tuple[Indices, float]:
        """The most violated row near each open site, and the least left side of all the clients' rows."""
        is_open = self.sites.values > 0
        sites, shares = self.sites.members[is_open], self.sites.values[is_open].astype(np.float32)
        rows = clients * self._shapes + np.arange(self._shapes)[:, None]
        radii = np.array(row_radii(self._case, radius, rows)[1:], np.int32)
        covers = np.zeros(rows.shape, np.float32)
        nearest = _Nearest(len(clients))
        for some in row_blocks(len(sites), len(clients)):
            distances = block(self._case.distances.by_site, sites[some], clients)
            nearest.take(distances, some.start)
            for cover, (inner, outer) in zip(covers, radii.swapaxes(0, 1), strict=True):
                cover += shares[some] @ entries(self._count, distances, inner, outer)
        shapes, least = covers.argmin(axis=0), covers.min(axis=0)
        short = np.flatnonzero(least < self._count)
        chosen = short[best_of_groups(nearest.index[short], -least[short])]
        return rows[shapes[chosen], chosen], float(least.min())

    def _price(
        self, radius: int, rows: Indices, weights: Longs, pool: Indices
    ) -> Generator[None, None, tuple[Indices, int]]:
        """The dearest new site near each row's client, and the most that p sites give the sum of the rows."""
        case, known = self._case, self.sites.members
        is_whole = len(pool) == case.distances.sites
        sites = np.arange(len(pool)) if is_whole else np.union1d(pool, known)
        clients, inner, outer = row_radii(case, radius, rows)
        prices, nearest = np.zeros(len(sites), np.int64), _Nearest(len(sites))
        for some in row_blocks(len(rows), len(sites)):
            by_client = case.distances.by_client
            distances = frozen(
                by_client[clients[some]] if is_whole else block(by_client, clients[some], sites)
            )
            nearest.take(distances, some.start)
            _add_prices(distances, inner[some], outer[some], weights[some], self._count, prices)
            yield
        fixed = sites.searchsorted(case.fixed)
        most = prices[fixed].sum() + np.sort(np.delete(prices, fixed))[::-1][: case.p - len(fixed)].sum()
        prices[sites.searchsorted(known)] = 0
        dear = np.flatnonzero(prices >= 0.9 * _MAX_WEIGHT / self.rows.values.max())
        return sites[dear[best_of_groups(nearest.index[dear], prices[dear])]], int(most)


@kernel
def _add_prices(
    distances: Ints, inner: Longs, outer: Longs, weights: Longs, count: int, prices: Longs
) -> None:
    for row in range(len(distances)):
        line, near, far, weight = distances[row], inner[row], outer[row], weights[row]
        extra = (count - 1) * weight
        for site in range(len(prices)):
            prices[site] += (extra if line[site] <= near else 0) + (weight if line[site] <= far else 0)


class _Nearest:
    """For each column of a matrix that comes a few rows at a time, the row with the least entry."""

    def __init__(self, columns: int) -> None:
        self.index, self._least = np.zeros(columns, np.int32), np.full(columns, UNREACHABLE, np.int32)

    def take(self, distances: Ints, first: int) -> None:
        _take_nearer(frozen(distances), first, self.index, self._least)


@kernel
def _take_nearer(distances: Ints, first: int, index: Ints, least: Ints) -> None:
    for row in range(len(distances)):
        line = distances[row]
        for column in range(len(index)):
            index[column] = first + row if line[column] < least[column] else index[column]
            least[column] = min(least[column], line[column])
