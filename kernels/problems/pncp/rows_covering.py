"""The covering rows of the p-next center problem: in a metric, a whole trip stays within the radius."""

from functools import partial

import numpy as np

from kernels.jit import kernel
from kernels.model import UNREACHABLE, Distances, Ints, Longs
from kernels.model.covering import Covering
from kernels.model.on_demand import is_on_demand


def trip_covering(backups: int) -> Covering:
    return Covering(partial(_radii, backups + 1), holds=partial(_holds, backups))


def _radii(legs: int, radii: Longs, shapes: Longs) -> tuple[Longs, Longs]:
    """The outer radius has a margin for the rounding of each leg."""
    return np.full_like(radii, -1), radii + legs + radii * legs // 2_000_000


def _holds(backups: int, distances: Distances, clients: Longs, radii: Longs, _: Longs, outer: Longs) -> bool:
    """A stored matrix may break the triangle inequality."""
    if is_on_demand(distances):
        return True
    if radii.max() >= UNREACHABLE:
        return False
    trips = to_sites = distances.by_client[clients]
    for _leg in range(backups):
        trips, shorter = np.full_like(trips, UNREACHABLE), trips
        _add_leg(shorter, distances.between, radii, trips)
        if ((trips <= radii[:, None]) & (to_sites > outer[:, None])).any():
            return False
    return True


@kernel
def _add_leg(trips: Ints, between: Ints, radii: Longs, longer: Ints) -> None:
    """Per client and site, the shortest walk there with one more leg than those in `trips`."""
    for site in range(len(between)):
        for client in range(len(radii)):
            length, onward, least = trips[client, site], between[site], longer[client]
            for backup in range(len(onward) if length <= radii[client] else 0):
                least[backup] = min(least[backup], np.int32(length + onward[backup]))
