"""The covering rows of the sum over the alpha nearest centers: `closest` and `pscp`."""

import numpy as np

from kernels.model import Longs
from kernels.model.covering import Covering

_INNER_SHARES = (0.16, 0.32, 0.48, 0.64, 0.8, 1.0)
"""Of the mean distance to the alpha centers."""


def sum_covering(alpha: int) -> Covering:
    """With no center within a, the last of the alpha is within R - (alpha - 1) * (a + 1)."""

    def radii(radii: Longs, shapes: Longs) -> tuple[Longs, Longs]:
        inner = (radii * np.take(_INNER_SHARES, shapes) / alpha).astype(np.int64)
        return inner, np.maximum(radii - (alpha - 1) * (inner + 1), inner)

    return Covering(radii, len(_INNER_SHARES))
