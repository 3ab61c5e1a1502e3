"""The lightest weights on sites that give every route at least 1: the dual of a fractional packing."""

import numpy as np

from kernels.jit import allocating_kernel
from kernels.model import Floats, Longs

_TINY = 1e-9


@allocating_kernel
def lightest_cover(routes: Longs, shares: Floats, enough: float) -> tuple[bool, Floats]:
    """Minimise shares @ y, with y >= 0 summing to at least 1 on each row of `routes`, which index `shares`.

    This runs the revised simplex method on the dual, which packs routes into the shares. It returns whether
    the least value was found and is below `enough`, and y.
    """
    size = len(shares)
    inverse, values, duals, column = np.zeros((size, size)), shares.copy(), np.zeros(size), np.zeros(size)
    for row in range(size):
        inverse[row, row] = 1.0
    packed = 0.0
    for _ in range(20 + 10 * size):
        gain, entering = _TINY, -1  # The routes come first, then the slack of each site.
        for route in range(len(routes)):
            reduced = 1.0
            for site in routes[route]:
                reduced -= duals[site]
            if reduced > gain:
                gain, entering = reduced, route
        for site in range(size):
            if -duals[site] > gain:
                gain, entering = -duals[site], len(routes) + site
        if entering < 0:
            return True, duals
        leaving, ratio = -1, np.inf
        for row in range(size):
            column[row] = inverse[row, entering - len(routes)] if entering >= len(routes) else 0.0
            for step in range(routes.shape[1] if entering < len(routes) else 0):
                column[row] += inverse[row, routes[entering, step]]
            if column[row] > _TINY and values[row] < ratio * column[row]:
                leaving, ratio = row, values[row] / column[row]
        packed += gain * ratio
        if leaving < 0 or packed >= enough:
            break
        for site in range(size):
            inverse[leaving, site] /= column[leaving]
            duals[site] += gain * inverse[leaving, site]
        for row in range(size):
            if row != leaving and column[row] != 0:
                values[row] -= ratio * column[row]
                for site in range(size):
                    inverse[row, site] -= column[row] * inverse[leaving, site]
        values[leaving] = ratio
    return False, duals
