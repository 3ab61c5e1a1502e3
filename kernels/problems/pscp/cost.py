"""The definition of the p-second center cost, and its Property 2 bound."""

import numpy as np

from kernels.model import UNREACHABLE, Distances, Ints
from kernels.model.blocks import row_blocks


def assign(distances: Distances, centers: Ints) -> tuple[Ints, Ints]:
    """Each client's first center, backup and cost."""
    first, backup, cost = np.empty((3, distances.clients), np.int32)
    for clients in row_blocks(distances.clients, len(centers)):
        nearest, second, cost[clients] = _two_least(distances.by_site[centers, clients].T)
        first[clients], backup[clients] = centers[nearest], centers[second]
    return np.column_stack([first, backup]), cost


def least_costs(distances: Distances) -> Ints:
    """What each client would cost with the two sites that suit it best."""
    blocks = row_blocks(distances.clients, distances.sites)
    return np.concatenate([_two_least(distances.by_client[clients])[2] for clients in blocks])


def _two_least(matrix: Ints) -> tuple[np.ndarray, np.ndarray, Ints]:
    """The columns of each row's two least entries, and the sum of those entries."""
    rest, rows = matrix.copy(), np.arange(len(matrix))
    least = rest.argmin(axis=1)
    rest[rows, least] = UNREACHABLE + 1
    second = rest.argmin(axis=1)
    return least, second, matrix[rows, least] + matrix[rows, second]
