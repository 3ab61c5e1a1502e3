"""Small maps and road networks, read both as matrices and with distances on demand."""

from unittest.mock import patch

import numpy as np

from jobs.instances import limits
from jobs.instances.fixed_point import Scaled
from jobs.instances.formats.points import points_raw
from jobs.instances.graphs import graph_raw
from jobs.instances.raw import numbered
from kernels.graphs.paths import Graph

KINDS = ("grid", "sphere", "roads", "one-way", "listed sites")


def small_raw(kind, seed, n):
    """With ties and duplicate places."""
    rng = np.random.default_rng(seed)
    if kind == "sphere":
        return points_raw(kind, rng.integers(-6, 7, (n, 2)) * [30.0, 15.0], numbered(n), True)
    if kind == "grid":
        return points_raw(kind, rng.integers(0, n // 2, (n, 2)).astype(float), numbered(n), False)
    ring = {(node, (node + 1) % n) for node in range(n)}
    chords = {(a, b) for a, b in rng.integers(0, n, (n, 2)).tolist() if a + 1 < b < n - 1}
    tails, heads = np.array(sorted(ring | chords)).T
    graph = Graph(n, tails, heads, rng.integers(0, 40, len(tails)) / 10, kind != "roads")
    raw = graph_raw(kind, graph, numbered(n))
    return raw.with_sites(rng.permutation(n)[: 2 * n // 3]) if kind == "listed sites" else raw


def both_ways(raw, decimals=None):
    """The instance with a matrix, and the same with none."""
    stored = Scaled(raw, decimals).in_memory("stored")
    with patch.object(limits, "MATRIX_ENTRIES", 0):
        return stored, Scaled(raw, decimals).in_memory("on demand")
