"""Instances from graphs, completed by shortest paths."""

from math import isinf

from jobs.errors import InputError
from jobs.instances.draft import Draft, Lengths, decimals_needed
from jobs.instances.instance import Label
from kernels.graphs.paths import Graph, diameter_bound, shortest_paths, unconnected_pair


def graph_draft(origin: str, graph: Graph, ids: tuple[Label, ...]) -> Draft:
    """Every node is a client and a site."""
    bound = diameter_bound(graph)
    if isinf(bound):
        start, end = (ids[node] for node in unconnected_pair(graph))
        raise InputError(
            f"{origin}: the graph is disconnected: no path leads from node {start!r} to node {end!r}"
        )
    lengths = Lengths(shortest_paths(graph, bound), bound, decimals_needed(graph.lengths))
    return Draft(origin, ids, ids, lengths, lengths)
