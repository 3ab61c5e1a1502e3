"""The lightest weighting that gives every edge of a graph 2, by maximum flow in its bipartite double cover.

Vertex v has a left copy, node 2v, and a right copy, node 2v + 1, each with the vertex's share as capacity.
An edge joins each end's left copy to the other end's right copy. A minimum cut picks the copies of a
lightest vertex cover, and a vertex weighs as much as it has copies in that.
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import allocating_kernel, inlined
from kernels.model import Floats, Ints

_MAX_ARCS = 2**16
_NONE, _SOURCE = -1, -2
_TINY = 1e-9


class Network(NamedTuple):
    spare: Floats
    """Per node, its unused capacity."""
    first_arc: Ints
    reached_by: Ints
    """Per node, the arc by which the last search came to it, `_SOURCE` or `_NONE`."""
    queue: Ints
    head: Ints
    """Per arc, the node it leads to. Arc 2i leads from left to right, and arc 2i + 1 is its reverse."""
    next_arc: Ints
    room: Floats
    """Per arc, the flow that it can still take."""
    arcs: Ints
    """(1,): the number of arcs."""


@allocating_kernel
def new_network(vertices: int) -> Network:
    nodes = 2 * vertices
    return Network(
        np.empty(nodes),
        np.empty(nodes, np.int32),
        np.empty(nodes, np.int32),
        np.empty(nodes, np.int32),
        np.empty(_MAX_ARCS, np.int32),
        np.empty(_MAX_ARCS, np.int32),
        np.empty(_MAX_ARCS),
        np.empty(1, np.int32),
    )


@inlined
def clear(network: Network, shares: Floats) -> None:
    network.arcs[0] = 0
    for node in range(len(network.spare)):
        network.spare[node], network.first_arc[node] = shares[node >> 1], _NONE


@inlined
def is_full(network: Network) -> bool:
    return network.arcs[0] + 4 > _MAX_ARCS


@inlined
def add_edge(network: Network, one: int, other: int) -> float:
    """Join two vertices, and return the flow that the new edge carries at once."""
    return _join(network, 2 * one, 2 * other + 1) + _join(network, 2 * other, 2 * one + 1)


@inlined
def _join(network: Network, left: int, right: int) -> float:
    flow = min(network.spare[left], network.spare[right])
    network.spare[left] -= flow
    network.spare[right] -= flow
    for tail, head, room in ((left, right, np.inf), (right, left, flow)):
        arc = network.arcs[0]
        network.head[arc], network.room[arc], network.next_arc[arc] = head, room, network.first_arc[tail]
        network.first_arc[tail] = arc
        network.arcs[0] += 1
    return flow


@inlined
def augment(network: Network) -> float:
    """Send more flow along one path, and return how much. After a 0, `weight` reads the minimum cut."""
    end = _search(network)
    if end == _NONE:
        return 0.0
    flow, node = network.spare[end], end
    while network.reached_by[node] != _SOURCE:
        arc = network.reached_by[node]
        flow, node = min(flow, network.room[arc]), network.head[arc ^ 1]
    flow = min(flow, network.spare[node])
    network.spare[node] -= flow
    network.spare[end] -= flow
    while network.reached_by[end] != _SOURCE:
        arc = network.reached_by[end]
        network.room[arc] -= flow
        network.room[arc ^ 1] += flow
        end = network.head[arc ^ 1]
    return flow


@inlined
def _search(network: Network) -> int:
    """Go breadth first from the left nodes with capacity to spare, to a right node with some."""
    taken = queued = 0
    for node in range(len(network.spare)):
        network.reached_by[node] = _NONE
        if node & 1 == 0 and network.first_arc[node] != _NONE and network.spare[node] > _TINY:
            network.reached_by[node], network.queue[queued] = _SOURCE, node
            queued += 1
    while taken < queued:
        arc = network.first_arc[network.queue[taken]]
        taken += 1
        while arc != _NONE:
            node = network.head[arc]
            if network.room[arc] > _TINY and network.reached_by[node] == _NONE:
                network.reached_by[node], network.queue[queued] = arc, node
                queued += 1
                if node & 1 and network.spare[node] > _TINY:
                    return node
            arc = network.next_arc[arc]
    return _NONE


@inlined
def weight(network: Network, vertex: int) -> int:
    left, right = 2 * vertex, 2 * vertex + 1
    if network.first_arc[left] == _NONE:
        return 0
    return int(network.reached_by[left] == _NONE) + int(network.reached_by[right] != _NONE)
