import numpy as np
import pytest
from hypothesis import given, settings

from kernels.graphs.paths import Graph, diameter_bound, shortest_paths, unconnected_pair
from tests.plain import seeds

LENGTHS = {
    "unit": lambda rng, count: np.ones(count, np.uint8),
    "small": lambda rng, count: rng.integers(1, 101, count).astype(np.uint8),
    "large": lambda rng, count: rng.integers(1, 10**6, count),
    "zeros": lambda rng, count: rng.integers(0, 3, count),
    "real": lambda rng, count: rng.integers(4, 40, count) / 4,
}


def floyd_warshall(graph):
    distances = np.full((graph.n, graph.n), np.inf)
    distances[graph.tails, graph.heads] = graph.lengths
    if not graph.directed:
        distances = np.minimum(distances, distances.T)
    np.fill_diagonal(distances, 0)
    for via in range(graph.n):
        distances = np.minimum(distances, distances[:, via, None] + distances[via])
    return distances


@pytest.mark.parametrize("kind", LENGTHS)
@settings(max_examples=40)
@given(seed=seeds)
def test_paths_match_floyd_warshall(kind, seed):
    rng = np.random.default_rng(seed)
    n, directed = int(rng.choice([1, 2, 7, 64, 65, 130])), bool(rng.integers(2))
    joined = rng.random((n, n)) < rng.choice([0.06, 0.3, 0.9])
    tails, heads = np.nonzero(joined if directed else np.triu(joined))
    graph = Graph(n, tails, heads, LENGTHS[kind](rng, len(tails)), directed)
    expected, bound = floyd_warshall(graph), diameter_bound(graph)
    if np.isinf(expected).any():
        assert np.isinf(bound) and np.isinf(expected[unconnected_pair(graph)])
    else:
        sources = rng.permutation(n)
        assert expected.max() <= bound < np.inf
        assert np.array_equal(shortest_paths(graph, bound)(sources), expected[sources])
