"""The prover's rows for the p-next center problem.

A client is served by a pair: a first center, and a backup that is no nearer to the client and close enough
to the first. A row gives every such pair 2. Where a trigger site is open, the first center is no farther
than the trigger, so a row with a trigger need only cover those pairs.
"""

import numpy as np

from kernels.jit import allocating_kernel, inlined, kernel
from kernels.model import Coefficients, Distances, Floats, Ints, Longs, Point
from kernels.problems.pncp.rows_covering import trip_covering
from kernels.problems.pncp.rows_flow import Network, add_edge, augment, clear, is_full, new_network, weight
from kernels.prover.point import TOLERANCE, nearest_first

_NO_TRIGGER = -1

covering = trip_covering(1)


@allocating_kernel
def shortfalls(distances: Distances, radii: Longs, point: Point, clients: Ints) -> Floats:
    """For each of `clients`, by how much the point misses its most violated row."""
    size = len(point.sites)
    missing, order, weights = np.empty(len(clients)), np.empty(size, np.int32), np.empty(size, np.int8)
    network, onward = new_network(size), _onward(distances, point)
    for slot, client in enumerate(clients):
        to_site, radius = distances.by_client[client], radii[client]
        missing[slot] = _most_violated(to_site, onward, radius, point, network, order, weights)[0]
    return missing


@allocating_kernel
def row(distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
    """The left and right side of that row."""
    size, to_site = len(point.sites), distances.by_client[client]
    order, weights = np.empty(size, np.int32), np.zeros(size, np.int8)
    onward = _onward(distances, point)
    _, trigger = _most_violated(to_site, onward, radius, point, new_network(size), order, weights)
    coefficients = np.zeros(len(to_site), np.int8)
    for index, site in enumerate(point.sites):
        coefficients[site] = weights[index]
    reach = radius if trigger == _NO_TRIGGER else to_site[trigger]
    for first in point.sites:
        if to_site[first] <= reach:
            _raise_backups(coefficients, to_site, distances.between[first], radius, first)
    # Farthest first: the many far sites stay at 0, at the cost of the few near ones.
    everywhere = Point(np.arange(len(to_site), dtype=np.int32), point.shares)
    order = np.empty(len(to_site), np.int32)
    for slot in range(nearest_first(to_site, everywhere, reach, order) - 1, -1, -1):
        _raise_first(coefficients, to_site, distances.between[order[slot]], radius, order[slot])
    if trigger == _NO_TRIGGER:
        return coefficients, 2
    coefficients[trigger] -= 2
    return coefficients, 0


@allocating_kernel
def _onward(distances: Distances, point: Point) -> Ints:
    """The distances between the point's sites."""
    onward = np.empty((len(point.sites), len(point.sites)), np.int32)
    for first, site in enumerate(point.sites):
        for backup, other in enumerate(point.sites):
            onward[first, backup] = distances.between[site, other]
    return onward


@kernel
def _most_violated(
    to_site: Ints,
    onward: Ints,
    radius: int,
    point: Point,
    network: Network,
    order: Ints,
    weights: Coefficients,
) -> tuple[float, int]:
    """The shortfall and trigger of the most violated row. Its coefficients on the point go to `weights`."""
    clear(network, point.shares)
    count = nearest_first(to_site, point, radius, order)
    flow, worst, worst_trigger = 0.0, 0.0, _NO_TRIGGER
    need, trigger = 0.0, _NO_TRIGGER
    for slot in range(count + 1):
        if slot == count:
            need, trigger = 2.0, _NO_TRIGGER
        else:
            first = order[slot]
            site = point.sites[first]
            distance = to_site[site]
            for backup, leg in enumerate(onward[first]):
                if leg <= radius - distance and backup != first and to_site[point.sites[backup]] >= distance:
                    flow += add_edge(network, first, backup)
                    if flow >= 2 - worst - TOLERANCE or is_full(network):
                        return worst, worst_trigger
            if 2 * point.shares[first] > need:
                need, trigger = 2 * point.shares[first], site
            if slot + 1 < count and to_site[point.sites[order[slot + 1]]] == distance:
                continue
        while need - flow > worst + TOLERANCE:
            more = augment(network)
            flow += more
            if more == 0:
                worst, worst_trigger = need - flow, trigger
                for index in range(len(weights)):
                    weights[index] = weight(network, index)
    return worst, worst_trigger


@inlined
def _raise_backups(coefficients: Coefficients, to_site: Ints, onward: Ints, radius: int, first: int) -> None:
    """Cover the pairs of `first` by raising its backups."""
    distance, own = to_site[first], coefficients[first]
    for backup in range(len(to_site)):
        is_pair = (to_site[backup] >= distance) & (onward[backup] <= radius - distance)
        coefficients[backup] = max(coefficients[backup], (2 - own) * is_pair)
    coefficients[first] = own


@inlined
def _raise_first(coefficients: Coefficients, to_site: Ints, onward: Ints, radius: int, first: int) -> None:
    """Cover the pairs of `first` by raising it."""
    distance, own = to_site[first], coefficients[first]
    if own == 2:
        return
    coefficients[first] = 2  # it is not its own backup
    leg, lacking = np.int32(radius - distance), np.int32(0)
    for backup in range(len(to_site)):
        is_pair = (to_site[backup] >= distance) & (onward[backup] <= leg)
        lacking = max(lacking, np.int32((2 - coefficients[backup]) * is_pair))
    coefficients[first] = max(own, lacking)
