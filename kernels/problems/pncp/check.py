"""Whether a row of a proof follows from the definition of the p-next center cost."""

import numpy as np

from kernels.model import Distances, Ints
from kernels.model.blocks import row_blocks


def row_holds(
    distances: Distances, radius: int, client: int, coefficients: Ints, trigger: int | None
) -> bool:
    """Whether every first center and backup that could serve the client within `radius` weigh 2 together.

    The first center is a nearest one, so neither its backup nor an open trigger is nearer to the client.
    """
    ways = distances.by_client[client]
    farthest = radius if trigger is None else min(radius, ways[trigger])
    candidates = np.flatnonzero((ways <= farthest) & (coefficients < 2))
    for block in row_blocks(len(candidates), distances.sites):
        firsts = candidates[block]
        serves = (ways[firsts, None] + distances.between[firsts] <= radius) & (ways[firsts, None] <= ways)
        serves[np.arange(len(firsts)), firsts] = False
        if (serves & (coefficients[firsts, None] + coefficients < 2)).any():
            return False
    return True
