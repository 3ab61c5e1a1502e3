"""Whether every center of a p-next center trip lies within the outer radius of a covering row."""

import numpy as np

from kernels.jit import allocating_kernel
from kernels.model import UNREACHABLE, Distances, Ints, Longs
from kernels.model.on_demand import is_on_demand


def trips_stay_inside(backups: int, distances: Distances, clients: Longs, radii: Longs, outer: Longs) -> bool:
    if is_on_demand(distances):
        # These are a metric before rounding, so each center is within the trip's length. For each leg,
        # rounding adds less than a unit, and floating point, at worst across a sphere, half a millionth.
        return bool((outer >= radii + (backups + 1) + radii * (backups + 1) // 2_000_000).all())
    if (outer < radii).any() or radii.max() >= UNREACHABLE:
        return False
    # A matrix need not be a metric. `spare[row, site]` is the most that is left of the radius at a site.
    to_sites = distances.by_client[clients]
    spare, outside = radii[:, None].astype(np.int32) - to_sites, to_sites > outer[:, None]
    for _ in range(backups):
        _walk_on(distances.between, spare.copy(), int(radii.max()), spare)
        if (spare[outside] >= 0).any():
            return False
    return True


@allocating_kernel
def _walk_on(between: Ints, before: Ints, most: int, spare: Ints) -> None:
    """Take every leg of at most `most`. Where few are that short, it pays to list them."""
    ends = np.empty(len(between), np.uint32)
    for start in range(len(between)):
        onward, count = between[start], 0
        for end in range(len(onward)):
            ends[count] = end
            count += onward[end] <= most
        for row in range(len(spare)):
            left, at_ends = before[row, start], spare[row]
            if left >= 0 and 10 * count < len(onward):
                for end in ends[:count]:
                    at_ends[end] = max(at_ends[end], np.int32(left - onward[end]))
            elif left >= 0:
                for end in range(len(onward)):
                    at_ends[end] = max(at_ends[end], np.int32(left - onward[end]))
