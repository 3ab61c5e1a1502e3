"""Zero-half cuts: a sum of rows, halved and rounded up, still holds wherever x is whole."""

import numpy as np
from numpy.typing import NDArray

from kernels.certificates.certificate import DERIVED
from kernels.jit import vector_kernel
from kernels.model import Coefficients, Floats, Ints, Longs
from kernels.prover.lp import Relaxation
from kernels.prover.odd_sets import MAX_ROWS, odd_sets
from kernels.prover.point import TOLERANCE
from kernels.prover.separator import CUT_DIVISOR, Row

_MAX_RANK = 6
"""Limits the chains of parents, which go along with a cut into each piece and to other workers."""
_MAX_SLACK = 0.6
_MAX_ENTRY = 60
_MAX_COSINE = 0.7
"""Of two cuts that are more alike than this on the sites in use, the deeper usually mends both."""


def zero_half_cuts(relaxation: Relaxation, x: Floats, limit: int, rng: np.random.Generator) -> list[Row]:
    """Up to `limit` unlike cuts from the relaxation's rows, those that lie farthest beyond `x` first."""
    rows, support = relaxation.rows, np.flatnonzero(x > TOLERANCE)
    usable = [
        slot for slot in relaxation.nearly_tight(_MAX_SLACK).tolist() if 0 <= rows[slot].rank < _MAX_RANK
    ]
    slots = rng.permutation(np.array(usable, np.int32))[:MAX_ROWS]
    sets, divisors = odd_sets(relaxation.left, relaxation.right, slots, support, x[support])
    lefts, rights = np.zeros((len(sets), len(x)), np.int32), np.zeros(len(sets), np.int64)
    depths = np.zeros(len(sets))
    _round_up(relaxation.left, relaxation.right, slots, divisors, sets, x, lefts, rights, depths)
    order = np.argsort(-depths, kind="stable")[: np.count_nonzero(depths > 0)]
    directions = lefts[np.ix_(order, support)].astype(np.float32)
    directions /= np.linalg.norm(directions, axis=1, keepdims=True) + 1e-9
    cuts: list[Row] = []
    while len(order) and len(cuts) < limit:
        members = sets[order[0]].nonzero()[0]
        parents = tuple(rows[slot] for slot in slots[members].tolist())
        weights = (CUT_DIVISOR // 2 // divisors[members]).astype(np.uint8).tobytes()
        cuts.append(Row(DERIVED, lefts[order[0]].astype(np.int8), int(rights[order[0]]), parents, weights))
        differs = np.einsum("ij,j", directions[1:], directions[0]) < _MAX_COSINE
        order, directions = order[1:][differs], directions[1:][differs]
    return cuts


@vector_kernel
def _round_up(
    left: Coefficients,
    right: Longs,
    slots: Ints,
    divisors: Ints,
    sets: NDArray[np.bool_],
    x: Floats,
    lefts: Ints,
    rights: Longs,
    depths: Floats,
) -> None:
    """Per set, the two sides of its cut, and the cut's distance from `x`: 0 if its numbers are too large."""
    for index in range(len(sets)):
        total, need = lefts[index], 0
        for member in range(len(slots)):
            if sets[index, member]:
                entries, shift = left[slots[member]], np.int32(divisors[member] - 1)
                need += right[slots[member]] >> shift
                for site in range(len(total)):
                    total[site] += np.int32(entries[site]) >> shift
        met, squares, large = 0.0, 1e-9, 0
        for site in range(len(total)):
            lowered = total[site] & (x[site] > 0.5)  # by adding -x[site] >= -1
            entry = np.int32((total[site] - lowered + 1) >> 1)
            total[site] = entry
            need -= lowered
            met += entry * x[site]
            squares += entry * entry
            large += 1 if abs(entry) > _MAX_ENTRY else 0
        rights[index] = (need + 1) >> 1
        if not large and abs(rights[index]) <= _MAX_ENTRY:
            depths[index] = (rights[index] - met) / np.sqrt(squares)
