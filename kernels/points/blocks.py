"""Straight and great-circle distances in fixed point, several times as fast as NumPy gives them.

The operations and their order are those that fill a matrix, so the results are the same integers.
"""

import numpy as np

from kernels.jit import allocating_kernel, inlined
from kernels.model import Floats, Ints, Longs
from kernels.points.trigonometry import arcsine_series

AS_IT_IS, TO_NEAREST, UPWARD = range(3)
"""How a length is made whole before it is scaled."""
_TILE = 400
_arcsine = inlined(arcsine_series)


@allocating_kernel
def point_block(
    near: Floats, far: Floats, few: Longs, many: Longs, radius: float, rounding: int, scale: float
) -> Ints:
    """(few, many) of the points `near` and `far`, which are (3, points). `radius` is 0 except on a sphere."""
    block, tile = np.empty((len(few), len(many)), np.int32), np.empty((4, _TILE))
    xs, ys, zs, lengths = tile[0], tile[1], tile[2], tile[3]
    for first in range(0, len(many), _TILE):
        ends = many[first : first + _TILE]
        for at in range(len(ends)):
            end = np.uint32(ends[at])
            xs[at], ys[at], zs[at] = far[0, end], far[1, end], far[2, end]
        for row in range(len(few)):
            x, y, z = near[0, few[row]], near[1, few[row]], near[2, few[row]]
            for at in range(len(ends)):
                dx, dy, dz = x - xs[at], y - ys[at], z - zs[at]
                lengths[at] = np.sqrt(dx * dx + dy * dy + dz * dz)
            for at in range(len(ends) if radius else 0):
                lengths[at] = radius * (2 * _arcsine(min(lengths[at] / 2, 1.0)))
            for at in range(len(ends) if rounding else 0):
                lengths[at] = np.ceil(lengths[at]) if rounding == UPWARD else np.floor(lengths[at] + 0.5)
            line = block[row, first:]
            for at in range(len(ends)):
                line[at] = np.int32(lengths[at] * scale + 0.5)
    return block
