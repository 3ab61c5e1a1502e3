"""The prover's rows for the p-next center problem with several backups.

A row gives every route of a client at least r. It may leave out the routes that an open *trigger* would
divert, and then reads: entries @ x >= r * (1 - sum over the triggers of (1 - x[trigger])).
The entries of the sites that are open at all come from a small linear program, rounded up. The other sites
start at 0, and are raised where a route would fall short.
"""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import allocating_kernel
from kernels.model import Coefficients, Distances, Floats, Ints, Longs, Point
from kernels.problems.pncp.backups.cost import least_onward
from kernels.problems.pncp.backups.rows_packing import lightest_cover
from kernels.problems.pncp.backups.rows_routes import Routes, diverts, new_routes, next_step
from kernels.problems.pncp.rows_covering import trip_covering

_TRIGGER_SHARE = 0.7
_MOST_ROUTES, _MOST_STEPS = 1000, 20_000
"""Beyond these, a fractional point passes, and a row is completed without looking to the ends of routes."""


class ChainRows:
    """The rows of one instance."""

    def __init__(self, backups: int) -> None:
        self._backups, self._onward = backups, np.empty((0, 0), np.int64)
        self.covering = trip_covering(backups)

    def _least_onward(self, distances: Distances) -> Longs:
        if not self._onward.size:
            self._onward = least_onward(distances.between, self._backups)
        return self._onward

    def shortfalls(self, distances: Distances, radii: Longs, point: Point, clients: Ints) -> Floats:
        return _shortfalls(distances, self._least_onward(distances), radii, point, clients)

    def row(self, distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
        to_site = distances.by_client[client]
        routes = new_routes(to_site, distances.between, self._least_onward(distances), radius, point.sites)
        _, entries, is_trigger, right = _most_violated(routes, point.shares)
        left, triggers = np.zeros(distances.sites, np.int8), point.sites[is_trigger]
        left[point.sites] = entries
        farthest_first = np.argsort(-to_site, kind="stable").astype(np.int32)
        sites = np.concatenate([point.sites, farthest_first[~np.isin(farthest_first, point.sites)]])
        _complete(routes._replace(sites=sites), len(point.sites), triggers, left, right)
        left[triggers] -= right
        return left, right * (1 - len(triggers))


@allocating_kernel
def _shortfalls(distances: Distances, onward: Longs, radii: Longs, point: Point, clients: Ints) -> Floats:
    missing = np.empty(len(clients))
    for index, client in enumerate(clients):
        routes = new_routes(
            distances.by_client[client], distances.between, onward, radii[client], point.sites
        )
        missing[index] = _most_violated(routes, point.shares)[0]
    return missing


@allocating_kernel
def _most_violated(routes: Routes, shares: Floats) -> tuple[float, Coefficients, NDArray[np.bool_], int]:
    """A row on the point's sites: its shortfall at r = 2, its entries, which are triggers, and r."""
    size, legs = len(shares), len(routes.leg)
    worst, entries, triggers, right = 0.0, np.zeros(size, np.int8), np.zeros(size, np.bool_), 2
    listed = np.empty((_MOST_ROUTES, legs), np.int64)
    for steps_with_triggers in (legs, 1, 0):
        is_trigger = np.zeros(size, np.bool_)
        count = _list_routes(routes, shares, steps_with_triggers, is_trigger, listed)
        if count < 0:
            break  # With fewer triggers there would only be more routes.
        need, members, local = 1.0, np.empty(size, np.int64), np.full(size, -1, np.int64)
        used, used_shares = 0, np.empty(size)
        for index in range(size):
            need -= is_trigger[index] * (1 - shares[index])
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
                worst, entries, triggers, right = missing, rounded, is_trigger, scale
        if need == 1 and not found:
            break
    return worst, entries, triggers, right


@allocating_kernel
def _list_routes(
    routes: Routes, shares: Floats, steps_with_triggers: int, is_trigger: NDArray[np.bool_], listed: Longs
) -> int:
    """List and count the routes that no trigger diverts. Gives -1 if no row would be violated."""
    spare, packed, count, steps, is_whole = shares.copy(), 0.0, 0, 0, True
    for share in shares:
        is_whole &= share > 0.999
    step = next_step(routes, -1, True)
    while step >= 0:
        steps += 1
        if count == len(listed) or (steps > _MOST_STEPS and not (is_whole and steps_with_triggers > 1)):
            return -1
        trigger, nearest = -1, routes.leg[step]
        row = routes.between[routes.sites[routes.place[step - 1]]] if step else routes.to_site
        for index in range(len(shares) if step < steps_with_triggers else 0):
            site = routes.sites[index]
            if row[site] < nearest and shares[index] > _TRIGGER_SHARE and diverts(routes, step, site):
                trigger, nearest = index, row[site]
        if trigger >= 0:
            is_trigger[trigger] = True
        elif step == len(routes.leg) - 1:
            flow = 1.0
            for place, index in enumerate(routes.place):
                listed[count, place], flow = index, min(flow, spare[index])
            for index in routes.place:
                spare[index] -= flow
            packed, count = packed + flow, count + 1
            if packed > 0.999:
                return -1
        step = next_step(routes, step, trigger < 0 and step < len(routes.leg) - 1)
    return count


@allocating_kernel
def _complete(routes: Routes, open_sites: int, triggers: Ints, left: Coefficients, right: int) -> None:
    """Raise entries until every route has `right`: those after the first `open_sites`, where possible."""
    step, steps = next_step(routes, -1, True), 0
    while step >= 0:
        lacking, raised, steps = right, step, steps + 1
        for earlier in range(step, -1, -1):
            lacking -= left[routes.sites[routes.place[earlier]]]
            raised = earlier if routes.place[earlier] >= open_sites else raised
        for trigger in triggers:
            lacking *= not diverts(routes, step, trigger)
        is_last = step == len(routes.leg) - 1 or (steps > _MOST_STEPS and routes.place[raised] >= open_sites)
        if lacking > 0 and is_last:
            left[routes.sites[routes.place[raised]]] += lacking
        step = next_step(routes, step, lacking > 0 and not is_last)
