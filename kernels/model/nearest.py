"""Each client's few nearest centers or sites, in plain NumPy, for the problems' definitions."""

import numpy as np

from kernels.model.blocks import row_blocks
from kernels.model.distances import UNREACHABLE, UNSERVED, Distances, Ints, Longs


def nearest_centers(distances: Distances, centers: Ints, count: int) -> tuple[Ints, Ints]:
    """Each client's `count` nearest centers, nearest first, and the distances to them: (clients, count).

    Of equally near centers, the one that is earlier in `centers` comes first.
    """
    nearest, lengths = np.empty((2, distances.clients, count), np.int32)
    for clients in row_blocks(distances.clients, len(centers)):
        rest = np.ascontiguousarray(distances.by_site[centers, clients].T)
        rows = np.arange(len(rest))
        for rank in range(count):
            least = rest.argmin(axis=1)
            nearest[clients, rank], lengths[clients, rank] = centers[least], rest[rows, least]
            rest[rows, least] = UNREACHABLE + 1
    return nearest, lengths


def least_distances(distances: Distances, count: int) -> Ints:
    """(clients, count): the distances to each client's `count` nearest sites. The farthest comes last."""
    least = np.empty((distances.clients, count), np.int32)
    for clients in row_blocks(distances.clients, distances.sites):
        least[clients] = np.partition(distances.by_client[clients], count - 1, axis=1)[:, :count]
    return least


def total_length(legs: Ints) -> Longs:
    """The sum of each row, or `UNSERVED` if one of its legs has no route."""
    return np.where(legs.max(axis=1) < UNREACHABLE, legs.sum(axis=1, dtype=np.int64), UNSERVED)
