"""Whether a row of a proof follows from the definition of the p-second center cost."""

import numpy as np

from kernels.model import Distances, Longs


def row_holds(distances: Distances, radius: int, client: int, left: Longs, right: int) -> bool:
    """Whether no entry is negative, and every two sites that would serve the client meet the row together."""
    if left.min() < 0:
        return False
    to_site = distances.by_client[client]
    # Take a pair that falls short, and let v be the entry of its lighter site, so that 2v < right. The
    # cheapest such pair has the nearest site with an entry of v or less.
    for entry in np.unique(left[2 * left < right]):
        light = np.flatnonzero(left <= entry)
        nearest = light[to_site[light].argmin()]
        partners = left < right - entry
        partners[nearest] = False
        if (to_site[nearest] + to_site[partners] <= radius).any():
            return False
    return True


def covering_holds(distances: Distances, clients: Longs, radii: Longs, inner: Longs, outer: Longs) -> bool:
    """If the nearest center is at inner + 1 or more, the second is at radius - inner - 1 or less."""
    return bool((inner + outer + 1 >= radii).all())
