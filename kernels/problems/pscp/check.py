"""Whether a row of a proof follows from the definition of the p-second center cost."""

import numpy as np

from kernels.model import Distances, Ints


def row_holds(
    distances: Distances, radius: int, client: int, coefficients: Ints, trigger: int | None
) -> bool:
    """Whether every two sites that would serve the client within `radius` weigh 2 together."""
    ways = distances.by_client[client]
    weightless = np.flatnonzero(coefficients == 0)
    if not len(weightless):
        return True
    # A pair that is too light has a site of weight 0, and the cheapest such pair has the nearest of those.
    nearest = weightless[ways[weightless].argmin()]
    partners = coefficients < 2
    partners[nearest] = False
    return bool((ways[nearest] + ways[partners] > radius).all())
