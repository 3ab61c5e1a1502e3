"""The definition of the p-next center cost, and its Property 2 bound."""

import numpy as np

from kernels.model import UNREACHABLE, Distances, Ints
from kernels.model.blocks import row_blocks


def assign(distances: Distances, centers: Ints) -> tuple[Ints, Ints]:
    """Each client's first center, backup and cost."""
    backup_of, onward = nearest_other(distances.between, centers)
    # With the centers ordered by the distance to their backup, the first of several equally near ones counts.
    order = onward.argsort(kind="stable")
    first, backup, cost = np.empty((3, distances.clients), np.int32)
    for clients in row_blocks(distances.clients, len(centers)):
        to_centers = distances.by_site[centers[order], clients]
        chosen = order[to_centers.argmin(axis=0)]
        first[clients], backup[clients] = centers[chosen], backup_of[chosen]
        cost[clients] = to_centers.min(axis=0) + onward[chosen]
    return np.column_stack([first, backup]), cost


def least_costs(distances: Distances) -> Ints:
    """What each client would cost with the two sites that suit it best."""
    _, onward = nearest_other(distances.between, np.arange(distances.sites, dtype=np.int32))
    blocks = row_blocks(distances.clients, distances.sites)
    return np.concatenate([(distances.by_client[clients] + onward).min(axis=1) for clients in blocks])


def nearest_other(between: Ints, sites: Ints) -> tuple[Ints, Ints]:
    """For each of `sites`, the nearest other one of them and the distance to it."""
    other, onward = np.empty((2, len(sites)), np.int32)
    for block in row_blocks(len(sites), len(between)):
        rows = between[sites[block]].take(sites, axis=1)
        np.fill_diagonal(rows[:, block], UNREACHABLE + 1)
        other[block], onward[block] = sites[rows.argmin(axis=1)], rows.min(axis=1)
    return other, onward
