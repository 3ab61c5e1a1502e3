"""The prover's rows for the p-next center problem with several backups.

A row gives every route of a client at least r. It may leave out the routes that an open *trigger* would
divert, and then reads: entries @ x >= r * (1 - sum over the triggers of (1 - x[trigger])).
The entries of the sites that are open at all come from a small linear program, rounded up. The other sites
start at 0, and are raised where a route would fall short.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import allocating_kernel, inlined
from kernels.model import Coefficients, Distances, Floats, Ints, Longs, Point
from kernels.problems.pncp.backups.cost import least_onward
from kernels.problems.pncp.backups.rows_packing import lightest_cover
from kernels.problems.pncp.backups.rows_routes import Routes, list_options, new_routes, next_option
from kernels.problems.pncp.rows_covering import trip_covering

_TRIGGER_SHARE = 0.7
_MOST_ROUTES, _MOST_STEPS = 1000, 20_000
"""Beyond these, a fractional point passes, and a row is completed without looking to the ends of routes."""
_ENOUGH_CLIENTS, _CLEARLY = 20, 0.05
"""Of a block of clients, no more are measured once this many miss a row by this much."""


class Support(NamedTuple):
    """The sites of a point, with the most open last, and the distances among them."""

    sites: Ints
    shares: Floats
    between: Ints
    onward: Longs
    triggers: Ints
    """The indices of the sites that are open enough to be triggers."""


class ChainRows:
    """The rows of one instance."""

    def __init__(self, backups: int) -> None:
        self._backups, self._onward = backups, np.empty((0, 0), np.int64)
        self._last: tuple[Point, Support] | None = None
        self.covering = trip_covering(backups)

    def _support(self, distances: Distances, point: Point) -> Support:
        if not self._onward.size:
            self._onward = least_onward(distances.between, self._backups)
        if self._last is None or self._last[0] is not point:
            order = point.shares.argsort(kind="stable")
            sites, shares = point.sites[order], point.shares[order]
            among = distances.between[sites[:, None], sites], self._onward.take(sites, axis=1)
            triggers = np.flatnonzero(shares > _TRIGGER_SHARE).astype(np.int32)
            self._last = point, Support(sites, shares, *among, triggers)
        return self._last[1]

    def shortfalls(self, distances: Distances, radii: Longs, point: Point, clients: Ints) -> Floats:
        """The clients that seem worst off are measured. Once enough are violated, the rest get 0."""
        support, missing, violated = self._support(distances, point), np.zeros(len(clients)), 0
        to_sites = distances.by_client[clients[:, None], support.sites]
        at_most = _greedy_shortfalls(to_sites, radii[clients], support)
        for index in np.argsort(-at_most)[: np.count_nonzero(at_most > 2e-3)]:
            missing[index] = _most_violated(to_sites[index], int(radii[clients[index]]), support, False)[0]
            if (violated := violated + (missing[index] > _CLEARLY)) == _ENOUGH_CLIENTS:
                break
        return missing

    def row(self, distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
        support, to_site = self._support(distances, point), distances.by_client[client]
        _, entries, diverts, right = _most_violated(to_site[support.sites], radius, support, True)
        triggers = support.sites[support.triggers[diverts]]
        left, is_new = np.zeros(distances.sites, np.int32), np.ones(distances.sites, np.int32)
        left[support.sites], is_new[support.sites] = entries, 0
        _complete(new_routes(to_site, distances.between, self._onward, radius, triggers), is_new, left, right)
        left[triggers] -= right
        return left.astype(np.int8), right * (1 - len(triggers))


@allocating_kernel
def _greedy_shortfalls(to_sites: Ints, radii: Longs, support: Support) -> Floats:
    """Per client, a bound on the shortfall: twice what a greedy packing of its routes lacks of 1."""
    missing, size, last = np.empty(len(radii)), len(support.sites), len(support.onward) - 1
    spare, is_full = np.empty(size), np.empty(size, np.int32)
    for client, radius in enumerate(radii):
        routes = new_routes(to_sites[client], support.between, support.onward, radius, support.triggers)
        for index in range(size):
            spare[index], is_full[index] = support.shares[index], 0
        list_options(routes, 0, True, is_full, 0)
        step, packed, steps = next_option(routes, 0), 0.0, 0
        while step >= 0 and packed < 0.999 and steps < _MOST_STEPS:
            if step == last:
                flow = 1.0
                for index in routes.site:
                    flow = min(flow, spare[index])
                packed += flow
                for earlier in range(last, -1, -1):  # Go back to the first site that is used up.
                    index = routes.site[earlier]
                    spare[index] -= flow
                    if spare[index] <= 0:
                        is_full[index], step = 1, earlier
            elif not is_full[routes.site[step]]:
                step += 1
                list_options(routes, step, True, is_full, 0)
            step, steps = next_option(routes, step), steps + 1
        missing[client] = 2 * (1 - packed)
    return missing


@allocating_kernel
def _most_violated(
    to_site: Ints, radius: int, support: Support, simplest: bool
) -> tuple[float, Coefficients, NDArray[np.bool_], int]:
    """A row on the point's sites: its shortfall at r = 2, its entries, which triggers it has, and r.

    With `simplest`, it goes on to try fewer triggers even where that cannot make the shortfall larger.
    """
    size, legs, shares = len(to_site), len(support.onward), support.shares
    worst, entries, triggers, right = 0.0, np.zeros(size, np.int8), np.zeros(0, np.bool_), 2
    listed = np.empty((_MOST_ROUTES, legs), np.int64)
    for steps_with_triggers in (legs, 1, 0):
        routes = new_routes(to_site, support.between, support.onward, radius, support.triggers)
        count = _list_routes(routes, shares, steps_with_triggers, listed)
        if count < 0:
            break  # With fewer triggers there would only be more routes.
        need, members, local = 1.0, np.empty(size, np.int64), np.full(size, -1, np.int64)
        used, used_shares, diverting = 0, np.empty(size), 0
        for index, trigger in enumerate(support.triggers):
            need -= routes.diverts[index] * (1 - shares[trigger])
            diverting += routes.diverts[index]
        for route in range(count):
            for step in range(legs):
                index = listed[route, step]
                if local[index] < 0:
                    local[index], members[used], used_shares[used] = used, index, shares[index]
                    used += 1
                listed[route, step] = local[index]
        found, cover = lightest_cover(listed[:count], used_shares[:used], need)
        for scale in (6, 4, 3, 2) if found else (0, 0, 0, 0):
            rounded, missing = np.zeros(size, np.int8), 2 * need
            for member in range(used if scale else 0):
                rounded[members[member]] = max(0.0, min(scale, np.ceil(scale * cover[member] - 1e-6)))
                missing -= 2 * rounded[members[member]] * used_shares[member] / scale
            if scale and missing > max(worst - 1e-9, 0):  # Of equal rows, the later is the simpler.
                worst, entries, triggers, right = missing, rounded, routes.diverts, scale
        if not diverting or (need > 0.999 and not (found and simplest)):
            break
    return worst, entries, triggers, right


@allocating_kernel
def _list_routes(routes: Routes, shares: Floats, steps_with_triggers: int, listed: Longs) -> int:
    """List and count the routes that no trigger diverts. Gives -1 if there are too many."""
    count, steps, is_whole, anywhere = 0, 0, True, np.zeros(len(shares), np.int32)
    for share in shares:
        is_whole &= share > 0.999
    list_options(routes, 0, steps_with_triggers > 0, anywhere, 0)
    step = next_option(routes, 0)
    while step >= 0:
        steps += 1
        if count == len(listed) or (steps > _MOST_STEPS and not (is_whole and steps_with_triggers > 1)):
            return -1
        if step < len(routes.site) - 1:
            step += 1
            list_options(routes, step, step < steps_with_triggers, anywhere, 0)
        else:
            for place, index in enumerate(routes.site):
                listed[count, place] = index
            count += 1
        step = next_option(routes, step)
    return count


@allocating_kernel
def _complete(routes: Routes, is_new: Ints, left: Ints, right: int) -> None:
    """Raise the entries of new sites until every route has `right`.

    Routes with a single new site come first, since they leave no choice of what to raise.
    """
    legs, steps = len(routes.site), 0
    for most_new in (1, legs):
        list_options(routes, 0, True, left, right - 1)
        step = next_option(routes, 0)
        while step >= 0:
            lacking, new, steps = right, 0, steps + 1
            for site in routes.site[: step + 1]:
                lacking, new = lacking - left[site], new + is_new[site]
            if step == legs - 1 or (steps > _MOST_STEPS and new):
                for _ in range(lacking):
                    left[_lowest_new(routes.site[: step + 1], is_new, left)] += 1
            elif lacking > 0:
                step += 1
                key, most = (is_new, 0) if new == most_new else (left, lacking - 1)
                list_options(routes, step, True, key, most)
            step = next_option(routes, step)


@inlined
def _lowest_new(sites: Longs, is_new: Ints, left: Ints) -> int:
    """The first of the new sites with the lowest entry, or if there is none, of the others."""
    lowest = sites[0]
    for site in sites:
        if (-is_new[site], left[site]) < (-is_new[lowest], left[lowest]):
            lowest = site
    return lowest
