"""For each row of a matrix, the columns within the radius: listed on first use, in bounded memory."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import kernel, signed, view
from kernels.model import Ints
from kernels.search.weighted.bits import Indices, collect

_POOL_ENTRIES = 2**23
_UNLISTED = 2**31 - 1


class Balls(NamedTuple):
    matrix: Ints
    pool: Indices
    """The lists, end to end."""
    used: NDArray[np.int64]
    """(1,): how much of the pool is taken."""
    spans: Ints
    """(rows, 3): where a row's list starts and stops in the pool, and the largest distance in it."""


def new_balls(matrix: Ints) -> Balls:
    rows, columns = matrix.shape
    pool = np.empty(min(rows * columns, _POOL_ENTRIES) + columns, np.uint32)
    return Balls(matrix, pool, np.zeros(1, np.int64), np.full((rows, 3), _UNLISTED, np.int32))


@view
def ball(balls: Balls, row: int, radius: int) -> Indices:
    """The columns within `radius` of a row, which is never more than before. Valid until the next call."""
    if balls.spans[row, 2] > radius:
        _shrink(balls, signed(row), radius)
    return balls.pool[balls.spans[row, 0] : balls.spans[row, 1]]


@kernel
def _shrink(balls: Balls, row: int, radius: int) -> None:
    distances, pool, spans = balls.matrix[row], balls.pool, balls.spans
    if spans[row, 2] == _UNLISTED:
        if balls.used[0] + len(distances) > len(pool):
            balls.used[0] = 0
            for other in range(len(spans)):
                spans[other, 2] = _UNLISTED
        spans[row, 0] = balls.used[0]
        balls.used[0] += collect(distances, radius, pool[balls.used[0] :])
        spans[row, 1] = balls.used[0]
    stop, farthest = spans[row, 0], -1
    for column in pool[spans[row, 0] : spans[row, 1]]:
        if distances[column] <= radius:
            pool[stop] = column
            stop, farthest = stop + 1, max(farthest, distances[column])
    spans[row, 1], spans[row, 2] = stop, farthest
