"""Instances from graphs, completed by shortest paths."""

from math import frexp, isinf
from typing import Any

import numpy as np

from jobs.errors import InputError
from jobs.instances.instance import Label
from jobs.instances.raw import Indices, Lengths, Points, RawInstance, Selection, decimals_needed
from kernels.graphs.paths import Graph, both_ways, diameter_bound, dijkstra, shortest_paths, unconnected_pair


class NetworkSpace:
    """A `Space` of shortest paths, by Dijkstra's algorithm.

    Edges are rounded to multiples of 2**-50 of the longest path. Sums of those are exact in floating
    point, so a path has the same length whichever end the search starts from.
    """

    is_network = True

    def __init__(self, graph: Graph, bound: float) -> None:
        self._graph, self._bound, self._step = graph, bound, 2.0 ** (frexp(bound)[1] - 50)
        self.is_symmetric = not graph.directed
        self._arcs: dict[bool, Any] = {}

    def size(self, inward: bool) -> int:
        return self._graph.n

    def lengths(self, few: Indices, many: Indices | slice, inward: bool) -> Points:
        inward &= self._graph.directed
        if inward not in self._arcs:
            arcs = both_ways(self._graph).sparse()
            arcs.data = np.rint(arcs.data / self._step) * self._step
            self._arcs[inward] = arcs.T.tocsr() if inward else arcs
        return dijkstra(self._arcs[inward], self._bound, few)[:, many]

    def scaled(self, few: Indices, many: Indices, inward: bool, scale: float) -> None:
        return None

    def definition(self) -> tuple[Any, ...]:
        return "network", *self._graph


def graph_raw(origin: str, graph: Graph, ids: tuple[Label, ...]) -> RawInstance:
    """Every node is a client and a site."""
    bound = diameter_bound(graph)
    if isinf(bound):
        start, end = (ids[node] for node in unconnected_pair(graph))
        raise InputError(
            f"{origin}: the graph is disconnected: no path leads from node {start!r} to node {end!r}"
        )
    selection = Selection(NetworkSpace(graph, bound), np.arange(graph.n), np.arange(graph.n))
    lengths = Lengths(
        shortest_paths(graph, bound), bound, decimals_needed(graph.lengths), selection=selection
    )
    return RawInstance(origin, ids, ids, lengths, lengths)
