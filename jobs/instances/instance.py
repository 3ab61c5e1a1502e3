"""An instance: distances, and the names and units that make them the user's own."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.model import Distances

Label: TypeAlias = int | str
"""An ID as the input gives it: a 1-based number where the input has no names, otherwise text."""


@dataclass(frozen=True, eq=False)
class Instance:
    """Clients, candidate sites and the distances between them."""

    name: str
    distances: Distances
    decimals: int
    """One fixed-point unit of `distances` is 10**-decimals of the input's unit."""
    client_ids: tuple[Label, ...]
    site_ids: tuple[Label, ...]
    digest: str
    """SHA-256, in hex, of the distances, `decimals` and the IDs: equal digests mean the same problem."""
    p: int | None = None
    """The number of centers, if the input states one."""
    client_points: NDArray[np.float64] | None = None
    """(clients, 2): x and y, or longitude and latitude."""
    site_points: NDArray[np.float64] | None = None
    geographic: bool = False
    """Whether the points are longitude and latitude."""
    notes: tuple[str, ...] = ()
    """How the input was read, a sentence each."""
