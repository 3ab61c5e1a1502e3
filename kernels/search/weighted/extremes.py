"""The least and largest entry of an array. numba's own need the memory runtime, which kernels lack."""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import inlined, signed


@inlined
def least(values: NDArray[np.integer]) -> int:
    found = values[0]
    for index in range(len(values)):
        found = min(found, values[index])
    return signed(found)


@inlined
def largest(values: NDArray[np.integer]) -> int:
    found = values[0]
    for index in range(len(values)):
        found = max(found, values[index])
    return signed(found)
