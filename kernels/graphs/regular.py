"""Random regular graphs, by switching the ends of edges in a ring lattice."""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import kernel
from kernels.jit.rng import Rng, new_rng, random_below
from kernels.model import Ints

MAX_LENGTH = 100
_SWITCHES_PER_EDGE = 4
# Ends the walk on tiny graphs, where few switches or none are possible.
_MAX_SWEEPS = 40


def regular_graph(n: int, degree: int, seed: int) -> tuple[Ints, Ints, NDArray[np.uint8]]:
    """The tails, heads and lengths of the edges, in rising order. Lengths are uniform on 1 to 100."""
    rng = new_rng(seed)
    # Most switches fail in a dense graph, so draw the edges that it lacks.
    complement = 2 * degree > n - 1
    joined = np.zeros((n, (n + 7) // 8), np.uint8)
    _switch(_ring_lattice(n, n - 1 - degree if complement else degree), joined, rng)
    tails, heads = np.empty((2, n * degree // 2), np.int32)
    lengths = np.empty(len(tails), np.uint8)
    _list_edges(joined, int(not complement), rng, tails, heads, lengths)
    return tails, heads, lengths


def _ring_lattice(n: int, degree: int) -> Ints:
    """(edges, 2): each node joined to its nearest on a ring and, for an odd degree, to the opposite one."""
    ends = np.empty((n * degree // 2, 2), np.int32)
    for start in range(0, len(ends), n):
        ring = ends[start : start + n]
        ring[:, 0] = np.arange(len(ring))
        ring[:, 1] = (ring[:, 0] + (start // n + 1 if len(ring) == n else n // 2)) % n
    return ends


@kernel
def _has(joined: NDArray[np.uint8], a: int, b: int) -> int:
    return joined[min(a, b), max(a, b) >> 3] >> (max(a, b) & 7) & 1


@kernel
def _flip(joined: NDArray[np.uint8], a: int, b: int) -> None:
    joined[min(a, b), max(a, b) >> 3] ^= 1 << (max(a, b) & 7)


@kernel
def _switch(ends: Ints, joined: NDArray[np.uint8], rng: Rng) -> None:
    """Turn edges a-b and c-d into a-d and c-b, again and again. `joined` gets a bit for each edge."""
    edges = len(ends)
    for edge in range(edges):
        _flip(joined, ends[edge, 0], ends[edge, 1])
    switches = 0
    for _ in range(_MAX_SWEEPS):
        for edge in range(edges):
            pick = random_below(rng, 2 * edges)
            other, side = pick >> 1, pick & 1
            a, b, c, d = ends[edge, 0], ends[edge, 1], ends[other, side], ends[other, 1 - side]
            if a == d or c == b or _has(joined, a, d) or _has(joined, c, b):
                continue
            _flip(joined, a, b)
            _flip(joined, c, d)
            _flip(joined, a, d)
            _flip(joined, c, b)
            ends[edge, 0], ends[edge, 1], ends[other, 1 - side] = d, a, b
            switches += 1
        if switches >= _SWITCHES_PER_EDGE * edges:
            break


@kernel
def _list_edges(
    joined: NDArray[np.uint8], wanted: int, rng: Rng, tails: Ints, heads: Ints, lengths: NDArray[np.uint8]
) -> None:
    edge = 0
    for a in range(len(joined)):
        for b in range(a + 1, len(joined)):
            if joined[a, b >> 3] >> (b & 7) & 1 == wanted:
                tails[edge], heads[edge], lengths[edge] = a, b, 1 + random_below(rng, MAX_LENGTH)
                edge += 1
