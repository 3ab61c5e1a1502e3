"""Shortest paths in a large sparse graph, with a queue of buckets in place of a heap (Dial, 1969).

A bucket holds the nodes whose distances lie in one interval, first in first out. A node that improves is
queued again, so any width gives the lengths of Dijkstra's algorithm, to the last bit.
"""

from typing import Any

import numpy as np

from kernels.jit import allocating_kernel, unsigned
from kernels.model import Floats, Ints, Longs


def bucket_paths(arcs: Any, bound: float, sources: Longs) -> Floats:
    """(sources, nodes), for a CSR matrix of arcs in which no shortest path is longer than `bound`."""
    nodes, sample = arcs.shape[0], arcs.data[:: 1 + arcs.nnz // 256]
    width = max(float(np.median(sample)) if len(sample) else 0, bound / nodes) or 1.0
    starts, heads = arcs.indptr.astype(np.int32, copy=False), arcs.indices.astype(np.int32, copy=False)
    lengths = np.full((len(sources), nodes), np.inf)
    for source, row in zip(sources.tolist(), lengths, strict=True):
        _search(starts, heads, arcs.data, source, 1 / width, int(bound / width) + 1, row)
    return lengths


@allocating_kernel
def _search(
    starts: Ints, heads: Ints, arcs: Floats, source: int, per_length: float, buckets: int, lengths: Floats
) -> None:
    # Each bucket is a doubly linked ring through an entry of its own. A node in none is a ring by itself.
    nodes = len(lengths)
    links = np.empty((nodes + buckets, 2), np.uint32)
    for entry in range(len(links)):
        links[entry, 0] = links[entry, 1] = entry
    lengths[source] = 0
    links[nodes, 0] = links[nodes, 1] = source
    links[source, 0] = links[source, 1] = nodes
    for bucket in range(nodes, nodes + buckets):
        while links[bucket, 1] != bucket:
            node = links[bucket, 1]
            following = links[node, 1]
            links[bucket, 1], links[following, 0] = following, bucket
            links[node, 0] = links[node, 1] = node
            so_far = lengths[node]
            for arc in range(starts[node], starts[node + 1]):
                head, length = unsigned(heads[unsigned(arc)]), so_far + arcs[unsigned(arc)]
                if length < lengths[head]:
                    lengths[head] = length
                    before, after = links[head, 0], links[head, 1]
                    links[before, 1], links[after, 0] = after, before
                    ring = unsigned(nodes + int(min(length * per_length, buckets - 1)))
                    last = links[ring, 0]
                    links[head, 0], links[head, 1] = last, ring
                    links[last, 1] = links[ring, 0] = head
