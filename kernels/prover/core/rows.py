"""A case's covering rows, which need no separation. `docs/large.md` says why each problem's rows hold.

Row s of client u has the number u * shapes + s.
"""

import numpy as np

from kernels.model import Case, Longs
from kernels.model.covering import Covering
from kernels.model.on_demand import Indices


def covering_of(case: Case) -> Covering:
    covering: Covering = case.problem.separation(case).covering  # type: ignore[attr-defined]
    return covering


def row_radii(case: Case, radius: int, rows: Indices) -> tuple[Indices, Longs, Longs]:
    """Each row's client, inner radius and outer radius, for solutions of value `radius` or less."""
    covering = covering_of(case)
    clients, shapes = np.divmod(rows, covering.shapes)
    inner, outer = covering.radii(case.client_radii(radius)[clients], shapes)
    return clients, np.minimum(inner, 2**31 - 1), np.minimum(outer, 2**31 - 1)


def rows_hold(case: Case, radius: int, balls: Indices) -> bool:
    clients, inner, outer = balls.astype(np.int64).reshape(-1, 3).T
    radii = case.client_radii(radius)[clients]
    return outer.max() < 2**31 - 1 and covering_of(case).holds(case.distances, clients, radii, inner, outer)
