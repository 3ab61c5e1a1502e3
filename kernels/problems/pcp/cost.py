"""The definition of the p-center cost, and its Property 2 bound."""

import numpy as np

from kernels.model import Distances, Ints
from kernels.model.blocks import row_blocks


def assign(distances: Distances, centers: Ints) -> tuple[Ints, Ints]:
    """Each client's center and cost."""
    first, cost = np.empty((2, distances.clients), np.int32)
    for clients in row_blocks(distances.clients, len(centers)):
        to_centers = distances.by_site[centers, clients]
        first[clients] = centers[to_centers.argmin(axis=0)]
        cost[clients] = to_centers.min(axis=0)
    return first[:, None], cost


def least_costs(distances: Distances) -> Ints:
    """What each client would cost with the site that suits it best."""
    return distances.by_client.min(axis=1)
