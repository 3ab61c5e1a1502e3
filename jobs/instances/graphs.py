"""Instances from graphs, completed by shortest paths."""

from math import isinf

from jobs.errors import InputError
from jobs.instances.instance import Label
from jobs.instances.raw import Lengths, RawInstance, decimals_needed
from kernels.graphs.paths import Graph, diameter_bound, shortest_paths, unconnected_pair


def graph_raw(origin: str, graph: Graph, ids: tuple[Label, ...]) -> RawInstance:
    """Every node is a client and a site."""
    bound = diameter_bound(graph)
    if isinf(bound):
        start, end = (ids[node] for node in unconnected_pair(graph))
        raise InputError(
            f"{origin}: the graph is disconnected: no path leads from node {start!r} to node {end!r}"
        )
    lengths = Lengths(shortest_paths(graph, bound), bound, decimals_needed(graph.lengths))
    return RawInstance(origin, ids, ids, lengths, lengths)
