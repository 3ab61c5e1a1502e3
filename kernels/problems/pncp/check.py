"""Whether a row of a proof follows from the definition of the p-next center cost."""

import numpy as np

from kernels.model import Distances, Longs
from kernels.model.blocks import row_blocks


def row_holds(distances: Distances, radius: int, client: int, left: Longs, right: int) -> bool:
    """Whether every first center and backup that could serve the client meet the row together.

    One site, the trigger, may have a negative entry. The row must then hold trivially while that site is
    closed. While it is open, it is no nearer to the client than the first center, and its entry moves to
    the right side.
    """
    to_site, farthest = distances.by_client[client], radius
    if triggers := np.flatnonzero(left < 0).tolist():
        if len(triggers) > 1 or right > 0:
            return False
        farthest = min(radius, to_site[triggers[0]])
        left, right = np.maximum(left, 0), right - left[triggers[0]]
    candidates = np.flatnonzero((to_site <= farthest) & (left < right))
    for block in row_blocks(len(candidates), distances.sites):
        firsts = candidates[block]
        first_legs = to_site[firsts, None]
        serves = (first_legs + distances.between[firsts] <= radius) & (first_legs <= to_site)
        serves[np.arange(len(firsts)), firsts] = False
        if (serves & (left < right - left[firsts, None])).any():
            return False
    return True


def covering_holds(distances: Distances, clients: Longs, radii: Longs, inner: Longs, outer: Longs) -> bool:
    from kernels.problems.pncp.check_covering import trips_stay_inside  # brings numba

    return trips_stay_inside(1, distances, clients, radii, outer)
