"""Shortest paths, a block of sources at a time, so that the whole matrix is never held here."""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csgraph, csr_array

PathRows: TypeAlias = Callable[[NDArray[np.intp]], NDArray[Any]]
"""From source nodes to their distances to every node, of shape (sources, n)."""

_WORD = 64
_MAX_LEVELS = 255
_MAX_LEVEL_ARCS = 2**27
_LIGHT_EDGES_PER_NODE = 16
_MANY_NODES = 4000


class Graph(NamedTuple):
    """Nodes 0 to n - 1, and edges with non-negative lengths. No edge is given twice."""

    n: int
    tails: NDArray[np.integer]
    heads: NDArray[np.integer]
    lengths: NDArray[Any]
    directed: bool = False

    def up_to(self, length: float) -> "Graph":
        keep = self.lengths <= length
        return Graph(self.n, self.tails[keep], self.heads[keep], self.lengths[keep], self.directed)

    def sparse(self) -> Any:
        return csr_array((self.lengths.astype(float), (self.tails, self.heads)), shape=(self.n, self.n))


def diameter_bound(graph: Graph) -> float:
    """No shortest path is longer than this, and one is at least half as long unless the graph is dense.

    It is infinite if some node cannot reach another. The light edges of a dense graph mostly connect
    it already, and a bound from them alone spares a pass over all the rest.
    """
    light = _LIGHT_EDGES_PER_NODE * graph.n
    if len(graph.lengths) > 2 * light:
        bound = _round_trips(graph.up_to(np.partition(graph.lengths, light)[light])).max(axis=1).sum()
        if bound < np.inf:
            return float(bound)
    return float(_round_trips(graph).max(axis=1).sum())


def unconnected_pair(graph: Graph) -> tuple[int, int]:
    """Two nodes with no path from the first to the second, in a graph that has such a pair."""
    inward, node = np.argwhere(np.isinf(_round_trips(graph)))[0]
    return (int(node), 0) if inward else (0, int(node))


def _round_trips(graph: Graph) -> NDArray[np.float64]:
    """(2, n): the distances from node 0, and those to it."""
    matrix = graph.sparse()
    return np.array([csgraph.dijkstra(way, graph.directed, indices=0) for way in (matrix, matrix.T)])


def shortest_paths(graph: Graph, bound: float) -> PathRows:
    """The distances of a connected graph whose `diameter_bound` is `bound`."""
    # An edge longer than every shortest path is on none. In a dense graph that is nearly every edge.
    arcs = both_ways(graph.up_to(bound))
    few_levels = bound <= _MAX_LEVELS and bound * len(arcs.lengths) <= _MAX_LEVEL_ARCS
    if few_levels and np.all(arcs.lengths >= 1) and np.all(arcs.lengths % 1 == 0):
        return _by_levels(arcs, int(bound))
    matrix = arcs.sparse()
    return lambda sources: dijkstra(matrix, bound, sources)


def dijkstra(arcs: Any, bound: float, sources: NDArray[np.intp]) -> NDArray[np.float64]:
    """(sources, n), for a CSR matrix of arcs. Only a large graph repays the import of numba."""
    if arcs.shape[0] < _MANY_NODES or arcs.nnz >= 2**31:
        return csgraph.dijkstra(arcs, indices=sources)
    from kernels.graphs.buckets import bucket_paths

    return bucket_paths(arcs, bound, sources)


def both_ways(graph: Graph) -> Graph:
    if graph.directed:
        return graph
    tails, heads = np.concatenate([graph.tails, graph.heads]), np.concatenate([graph.heads, graph.tails])
    return Graph(graph.n, tails, heads, np.tile(graph.lengths, 2), directed=True)


def _by_levels(arcs: Graph, bound: int) -> PathRows:
    """Breadth-first search from 64 sources at once, for small whole lengths.

    Bit s of `reached[t, v]` says that source s is within t of node v. So that word is the OR, over the
    arcs (u, v), of `reached[t - length, u]`. A loop of length 1 at every node keeps what it has.
    """
    n, nodes = arcs.n, np.arange(arcs.n)
    heads = np.concatenate([arcs.heads, nodes])
    order = heads.argsort()
    heads, tails = heads[order], np.concatenate([arcs.tails, nodes])[order]
    lengths = np.concatenate([arcs.lengths, np.ones(n)]).astype(np.intp)[order]

    @cache
    def inputs(level: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Where in `reached` this level's words come from, and where each node's share of them starts."""
        usable = lengths <= level
        return (level - lengths[usable]) * n + tails[usable], np.searchsorted(heads[usable], nodes)

    def search(sources: NDArray[np.intp]) -> NDArray[np.uint8]:
        reached = np.zeros((bound + 1, n), "<u8")
        np.bitwise_or.at(reached[0], sources, np.uint64(1) << np.arange(len(sources), dtype=np.uint64))
        everyone = np.uint64(2 ** len(sources) - 1)
        distances = np.zeros(n * _WORD, np.uint8)
        level = 0
        while (missing := reached[level] ^ everyone).any():
            distances += np.unpackbits(missing.view(np.uint8), bitorder="little")
            level += 1
            places, starts = inputs(level)
            reached[level] = np.bitwise_or.reduceat(reached.take(places), starts)
        return distances.reshape(n, _WORD).T[: len(sources)]

    return lambda sources: np.vstack(
        [search(sources[at : at + _WORD]) for at in range(0, len(sources), _WORD)]
    )
