"""Distances in fixed point, laid out as kernels read them."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Ints: TypeAlias = NDArray[np.int32]
Longs: TypeAlias = NDArray[np.int64]

MAX_DISTANCE = 2**28 - 1
"""The longest real distance, in fixed-point units."""

UNREACHABLE = 2**29
"""The distance of a pair with no route, and the cost of a client that cannot be served.

It exceeds the sum of any two real distances, and the sum of two of it still fits in an int32.
"""

UNSERVED = 2**62
"""Takes the place of `UNREACHABLE` as a cost where real costs can be larger: see `Case.unserved`."""


def frozen(values: ArrayLike) -> Ints:
    """The one array type that kernels are compiled for: a read-only, C-ordered view or copy."""
    view = np.ascontiguousarray(values, dtype=np.int32).view()
    view.flags.writeable = False
    return view


class Distances(NamedTuple):
    """Fixed-point distances: read-only, C-ordered int32. Where they are equal, the matrices are one array."""

    by_client: Ints
    """(clients, sites): `by_client[u, j]` leads from client u to site j."""
    by_site: Ints
    """(sites, clients): the transpose of `by_client`, so that a pass over the clients is contiguous."""
    between: Ints
    """(sites, sites): `between[j, k]` leads from site j to site k; the diagonal is never read.
    Of shape (0, 0) when not known, which rules out `pncp`."""

    @property
    def clients(self) -> int:
        return self.by_client.shape[0]

    @property
    def sites(self) -> int:
        return self.by_client.shape[1]


def make_distances(by_client: ArrayLike, between: ArrayLike | None = None) -> Distances:
    """Lay out a client-by-site matrix, and the site-by-site matrix if it is known."""
    rows = frozen(by_client)
    columns = rows if np.array_equal(rows, rows.T) else frozen(rows.T)
    if between is by_client:
        return Distances(rows, columns, rows)
    return Distances(rows, columns, frozen(np.empty((0, 0)) if between is None else between))
