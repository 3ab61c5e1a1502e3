"""The covering rows of the p-next center problem: in a metric, a whole trip stays within the radius."""

from functools import partial

import numpy as np

from kernels.jit import allocating_kernel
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
        _add_leg(shorter, distances.between, radii, int(radii.max()), trips)
        if ((trips <= radii[:, None]) & (to_sites > outer[:, None])).any():
            return False
    return True


@allocating_kernel
def _add_leg(trips: Ints, between: Ints, radii: Longs, longest: int, longer: Ints) -> None:
    """Per client and site, the shortest walk there with one more leg than those in `trips`."""
    near = np.empty(len(between), np.uint32)
    for site in range(len(between)):
        onward, count = between[site], 0
        for backup in range(len(onward)):
            near[count] = backup
            count += onward[backup] <= longest
        for client in range(len(radii)):
            length, least = trips[client, site], longer[client]
            if length > radii[client]:
                continue
            if 10 * count < len(onward):  # Otherwise vector instructions on the whole row are faster.
                for backup in near[:count]:
                    least[backup] = min(least[backup], np.int32(length + onward[backup]))
            else:
                for backup in range(len(onward)):
                    least[backup] = min(least[backup], np.int32(length + onward[backup]))
