"""The exact step of a proof: what a sum of rows with integer weights says about the open choices."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Choices: TypeAlias = NDArray[np.int8]
"""Per site: 1 if it is a center, 0 if it is not, or `FREE`."""

FREE = -1

Sums: TypeAlias = NDArray[np.int64]


def narrowed(choices: Choices, p: int, left: Sums, right: int) -> Choices | None:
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
