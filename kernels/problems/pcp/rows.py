"""The prover's rows for the p-center problem: each client needs a center within the radius."""

import numpy as np

from kernels.jit import allocating_kernel
from kernels.model import Coefficients, Distances, Floats, Ints, Longs, Point
from kernels.model.covering import Covering

covering = Covering(lambda radii, shapes: (radii, radii))


@allocating_kernel
def shortfalls(distances: Distances, radii: Longs, point: Point, clients: Ints) -> Floats:
    """For each of `clients`, by how much the point misses its most violated row."""
    missing = np.empty(len(clients))
    for slot, client in enumerate(clients):
        to_site, covered, radius = distances.by_client[client], 0.0, radii[client]
        for index, site in enumerate(point.sites):
            covered += point.shares[index] * (to_site[site] <= radius)
        missing[slot] = 2 - 2 * covered
    return missing


def row(distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
    """The left and right side of that row."""
    return np.int8(2) * (distances.by_client[client] <= radius), 2
