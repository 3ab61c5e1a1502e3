"""The prover's rows for the p-next center problem.

A client is served by a pair: a first center, and a backup that is no nearer to the client and close enough
to the first. A row gives every such pair 2. Where a trigger site is open, the first center is no farther
than the trigger, so a row with a trigger need only cover those pairs.
"""

import numpy as np

from kernels.certificates.certificate import NO_TRIGGER
from kernels.jit import allocating_kernel, inlined, kernel
from kernels.model import Coefficients, Distances, Floats, Ints, Point
from kernels.problems.pncp.rows_flow import Network, add_edge, augment, clear, is_full, new_network, weight
from kernels.prover.point import TOLERANCE, nearest_first


@allocating_kernel
def shortfalls(distances: Distances, radius: int, point: Point, clients: Ints) -> Floats:
    """For each of `clients`, by how much the point misses its most violated row."""
    size = len(point.sites)
    missing, order, weights = np.empty(len(clients)), np.empty(size, np.int32), np.empty(size, np.int8)
    network, onward = new_network(size), _onward(distances, point)
    for slot, client in enumerate(clients):
        ways = distances.by_client[client]
        missing[slot] = _most_violated(ways, onward, radius, point, network, order, weights)[0]
    return missing


@allocating_kernel
def row(distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
    """The coefficients and the trigger of that row."""
    size, ways = len(point.sites), distances.by_client[client]
    order, weights = np.empty(size, np.int32), np.zeros(size, np.int8)
    onward = _onward(distances, point)
    _, trigger = _most_violated(ways, onward, radius, point, new_network(size), order, weights)
    coefficients = np.zeros(len(ways), np.int8)
    for index, site in enumerate(point.sites):
        coefficients[site] = weights[index]
    reach = radius if trigger == NO_TRIGGER else ways[trigger]
    for first in point.sites:
        if ways[first] <= reach:
            _raise_backups(coefficients, ways, distances.between[first], radius, first)
    # Farthest first: the many far sites stay at 0, at the cost of the few near ones.
    everywhere = Point(np.arange(len(ways), dtype=np.int32), point.shares)
    order = np.empty(len(ways), np.int32)
    for slot in range(nearest_first(ways, everywhere, reach, order) - 1, -1, -1):
        _raise_first(coefficients, ways, distances.between[order[slot]], radius, order[slot])
    return coefficients, trigger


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
    ways: Ints, onward: Ints, radius: int, point: Point, network: Network, order: Ints, weights: Coefficients
) -> tuple[float, int]:
    """The shortfall and trigger of the most violated row. Its coefficients on the point go to `weights`."""
    clear(network, point.shares)
    count = nearest_first(ways, point, radius, order)
    flow, worst, worst_trigger = 0.0, 0.0, NO_TRIGGER
    need, trigger = 0.0, NO_TRIGGER
    for slot in range(count + 1):
        if slot == count:
            need, trigger = 2.0, NO_TRIGGER
        else:
            first = order[slot]
            site = point.sites[first]
            way = ways[site]
            for backup, leg in enumerate(onward[first]):
                if leg <= radius - way and backup != first and ways[point.sites[backup]] >= way:
                    flow += add_edge(network, first, backup)
                    if flow >= 2 - worst - TOLERANCE or is_full(network):
                        return worst, worst_trigger
            if 2 * point.shares[first] > need:
                need, trigger = 2 * point.shares[first], site
            if slot + 1 < count and ways[point.sites[order[slot + 1]]] == way:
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
def _raise_backups(coefficients: Coefficients, ways: Ints, onward: Ints, radius: int, first: int) -> None:
    """Cover the pairs of `first` by raising its backups."""
    way, own = ways[first], coefficients[first]
    for backup in range(len(ways)):
        is_pair = (ways[backup] >= way) & (onward[backup] <= radius - way)
        coefficients[backup] = max(coefficients[backup], (2 - own) * is_pair)
    coefficients[first] = own


@inlined
def _raise_first(coefficients: Coefficients, ways: Ints, onward: Ints, radius: int, first: int) -> None:
    """Cover the pairs of `first` by raising it."""
    way, own = ways[first], coefficients[first]
    if own == 2:
        return
    coefficients[first] = 2  # it is not its own backup
    leg, lacking = np.int32(radius - way), np.int32(0)
    for backup in range(len(ways)):
        is_pair = (ways[backup] >= way) & (onward[backup] <= leg)
        lacking = max(lacking, np.int32((2 - coefficients[backup]) * is_pair))
    coefficients[first] = max(own, lacking)
