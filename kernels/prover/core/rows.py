"""A case's covering rows, which need no separation. `docs/large.md` says why each problem's rows hold.

Row s of client u has the number u * shapes + s.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from kernels.model import Case, Longs
from kernels.model.blocks import row_blocks
from kernels.model.covering import Covering, covering_count
from kernels.model.on_demand import Indices
from kernels.model.sampling import block


def covering_of(case: Case) -> Covering:
    covering: Covering = case.problem.separation(case).covering  # type: ignore[attr-defined]
    return covering


def row_radii(case: Case, radius: int, rows: Indices) -> tuple[Indices, Longs, Longs]:
    """Each row's client, inner radius and outer radius, for solutions of value `radius` or less."""
    covering = covering_of(case)
    clients, shapes = np.divmod(rows, covering.shapes)
    inner, outer = covering.radii(case.client_radii(radius)[clients], shapes)
    return clients, np.minimum(inner, 2**31 - 1), np.minimum(outer, 2**31 - 1)


def entries(count: int, distances: Indices, inner: Indices, outer: Indices) -> NDArray[np.signedinteger]:
    """What sites at these distances add to rows whose right side is `count`."""
    near = (distances <= inner).view(np.int8)
    return (near if count == 2 else near * np.int32(count - 1)) + (distances <= outer).view(np.int8)


def coefficients(case: Case, radius: int, rows: Indices, sites: Indices) -> Iterator[Indices]:
    """The (rows, sites) matrix, a few rows at a time."""
    clients, inner, outer = row_radii(case, radius, rows)
    radii = np.array([inner, outer], np.int32)[:, :, None]
    for some in row_blocks(len(rows), len(sites)):
        distinct, position = np.unique(clients[some], return_inverse=True)
        distances = block(case.distances.by_client, distinct, sites)[position]
        yield entries(covering_count(case.problem), distances, *radii[:, some])


def rows_hold(case: Case, radius: int, balls: Indices) -> bool:
    clients, inner, outer = balls.astype(np.int64).reshape(-1, 3).T
    radii = case.client_radii(radius)[clients]
    return outer.max() < 2**31 - 1 and covering_of(case).holds(case.distances, clients, radii, inner, outer)
