"""SplitMix64 (Steele, Lea and Flood, 2014): a seed gives the same numbers on every machine and version."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.jit import kernel

Rng: TypeAlias = NDArray[np.uint64]


def new_rng(seed: int) -> Rng:
    """The generator's state, of shape (1,)."""
    return np.array([seed], dtype=np.uint64)


@kernel
def random_below(rng: Rng, bound: int) -> int:
    """A random integer from 0 to `bound` - 1, for a bound of at most 2**32."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return np.int64(((bits >> np.uint64(32)) * np.uint64(bound)) >> np.uint64(32))  # type: ignore[return-value]
