"""The exact step of a proof: what a sum of rows with integer weights says about the open choices."""

from typing import NamedTuple

import numpy as np

from kernels.jit import allocating_kernel
from kernels.model import Coefficients, Ints, Longs
from kernels.prover.lp import FREE, Choices, Optimum, Relaxation
from kernels.prover.separator import COUNTING, Row

_MAX_WEIGHT = 2**16 - 1


class Deduction(NamedTuple):
    """A weighted sum of rows, and the choices that it leaves: None if it rules out all."""

    rows: list[Row]
    weights: Longs
    choices: Choices | None


def deduce(choices: Choices, p: int, relaxation: Relaxation, optimum: Optimum) -> Deduction:
    """Round the duals to integer weights. Whatever they are, what follows from them is true."""
    usable = (optimum.duals > 0) & (optimum.duals < 1e30)
    for slot in np.flatnonzero(relaxation.right[optimum.tight] == 2 * p):
        # `_narrowed` counts the centers itself, so it has no use for the row that does.
        usable[slot] &= relaxation.rows[optimum.tight[slot]].client != COUNTING
    used, duals = optimum.tight[usable], optimum.duals[usable]
    weights = np.rint(duals * (_MAX_WEIGHT / duals.max(initial=1e-9))).astype(np.int64)
    used, weights = used[weights > 0], weights[weights > 0]
    left, right = _weighted_sum(relaxation.left, used, weights), int(weights @ relaxation.right[used])
    rows = [relaxation.rows[index] for index in used.tolist()]
    return Deduction(rows, weights, _narrowed(choices, p, left, right))


def from_rows(choices: Choices, p: int, rows: list[Row]) -> Deduction:
    """What follows from the plain sum of some rows."""
    left = np.array([row.left for row in rows], np.int64).reshape(-1, len(choices)).sum(axis=0)
    right = sum(row.right for row in rows)
    return Deduction(rows, np.ones(len(rows), np.int64), _narrowed(choices, p, left, right))


def _narrowed(choices: Choices, p: int, left: Longs, right: int) -> Choices | None:
    """The choices that `left @ x >= right` leaves to p centers, or None if no p centers meet it."""
    free, opened = choices == FREE, choices == 1
    gains = np.sort(left[free])[::-1]
    wanted = p - np.count_nonzero(opened)
    if not 0 <= wanted <= len(gains):
        return None
    slack = left[opened].sum() + gains[:wanted].sum() - right
    if slack < 0:
        return None
    result = choices.copy()
    if wanted in (0, len(gains)):
        result[free] = wanted > 0
    else:
        result[free & (left < gains[wanted - 1] - slack)] = 0
        result[free & (left > gains[wanted] + slack)] = 1
    return result


@allocating_kernel
def _weighted_sum(left: Coefficients, rows: Ints, weights: Longs) -> Longs:
    total = np.zeros(left.shape[1], np.int64)
    for index, row in enumerate(rows):
        weight, entries = weights[index], left[row]
        for site in range(len(total)):
            total[site] += weight * entries[site]
    return total
