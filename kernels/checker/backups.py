"""Checking on a matrix, which need not be a metric, that a backup lies within a row's outer radius."""

from kernels.jit import kernel
from kernels.model import UNREACHABLE, Ints, Longs


@kernel
def reaches_outside(between: Ints, spare: Longs, inside: Ints) -> bool:
    """Whether some row's client can go to a first center and on to a site that is outside the row.

    `spare[row, site]` is what is left of the radius at a first center. `inside[row, site]` is 0 for a site
    outside the row, and `UNREACHABLE` for one in it.
    """
    for first in range(len(between)):
        onward = between[first]
        for row in range(len(spare)):
            if spare[row, first] >= 0:
                nearest, marks = UNREACHABLE, inside[row]
                for backup in range(len(onward)):
                    nearest = min(nearest, max(onward[backup], marks[backup]))
                if nearest < UNREACHABLE and nearest <= spare[row, first]:
                    return True
    return False
