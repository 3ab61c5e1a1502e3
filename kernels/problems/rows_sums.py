"""The covering rows of the sum over the alpha nearest centers: `closest` and `pscp`."""

import numpy as np

from kernels.model import Longs
from kernels.model.covering import Covering

_SHAPES = 24
"""Their inner radii rise in equal steps, up to the mean distance to the alpha centers."""


def sum_covering(alpha: int) -> Covering:
    """With no center within a, the last of the alpha is within R - (alpha - 1) * (a + 1)."""

    def radii(radii: Longs, shapes: Longs) -> tuple[Longs, Longs]:
        inner = radii * (shapes + 1) // (_SHAPES * alpha)
        return inner, np.maximum(radii - (alpha - 1) * (inner + 1), inner)

    return Covering(radii, _SHAPES)
