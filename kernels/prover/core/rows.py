"""Covering rows, which need no separation: a client has two centers nearby, or one that is very near.

A row has a client and two radii. A site counts once for each radius that it is within, and the centers
must count 2 in all. `docs/large.md` says why each problem's rows hold.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kernels.jit import kernel
from kernels.model import MAX_DISTANCE, Case, Ints, Longs
from kernels.model.blocks import row_blocks
from kernels.model.on_demand import Indices, is_on_demand
from kernels.model.sampling import block

_INNER_SHARES = (0.08, 0.16, 0.24, 0.32, 0.4, 0.5)
SHAPES = {"pcp": 1, "pncp": 1, "pscp": len(_INNER_SHARES)}
"""How many rows a client has. Row s of client u has the number u * shapes + s."""


def row_radii(case: Case, radius: int, rows: Indices) -> tuple[Indices, Longs, Longs]:
    """Each row's client, inner radius and outer radius, for solutions of value `radius` or less."""
    clients, shapes = np.divmod(rows, SHAPES[case.problem.name])
    radii = np.minimum(case.client_radii(radius)[clients], 2 * MAX_DISTANCE)
    if case.problem.name == "pcp":
        return clients, radii, radii
    if case.problem.name == "pncp":
        return clients, np.full_like(radii, -1), radii + 2 + radii // 10**6
    inner = (radii * np.take(_INNER_SHARES, shapes)).astype(np.int64)
    return clients, inner, np.maximum(radii - inner - 1, inner)


def coefficients(case: Case, radius: int, rows: Indices, sites: Indices) -> Iterator[NDArray[np.int8]]:
    """The (rows, sites) matrix, a few rows at a time."""
    clients, inner, outer = row_radii(case, radius, rows)
    radii = np.array([inner, outer], np.int32)[:, :, None]
    for some in row_blocks(len(rows), len(sites)):
        distinct, position = np.unique(clients[some], return_inverse=True)
        distances = block(case.distances.by_client, distinct, sites)[position]
        yield (distances <= radii[0, some]).view(np.int8) + (distances <= radii[1, some]).view(np.int8)


def rows_hold(case: Case, radius: int, balls: Indices) -> bool:
    """Those of `pncp` rest on the triangle inequality, which a stored matrix may break."""
    if case.problem.name != "pncp" or is_on_demand(case.distances):
        return True
    clients, _, outer = balls.reshape(-1, 3).T
    radii = np.minimum(case.client_radii(radius)[clients], 2 * MAX_DISTANCE).astype(np.int32)
    farthest = np.zeros(len(clients), np.int32)
    _farthest_backups(case.distances.by_client[clients], case.distances.between, radii, farthest)
    return bool((farthest <= outer).all())


@kernel
def _farthest_backups(by_client: Ints, between: Ints, radii: Ints, farthest: Ints) -> None:
    """Per client, the distance to the farthest site that it can reach by way of another within its radius."""
    for first in range(len(between)):
        for client in range(len(radii)):
            to_sites, onward, most = by_client[client], between[first], farthest[client]
            left = np.int32(radii[client] - to_sites[first])
            for backup in range(len(onward) if left >= 0 else 0):
                most = max(most, np.int32(to_sites[backup] * (onward[backup] <= left)))
            farthest[client] = most
