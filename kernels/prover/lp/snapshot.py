"""A basis with its rows, packed to be sent to another worker."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kernels.model import Ints
from kernels.prover.separator import Row


class Snapshot(NamedTuple):
    radius: int
    """The rows hold at this radius and below."""
    root_tight: int | None
    """The number of tight rows that the dense relaxation was sized for; None if the rows are from HiGHS."""
    sites: Ints
    """The basic sites."""
    tight: int
    """How many of the rows, counted from the first, are tight."""
    clients: list[int]
    rights: list[int]
    lefts: bytes

    @classmethod
    def of(
        cls, radius: int, root_tight: int | None, sites: Ints, tight: int, rows: Sequence[Row]
    ) -> "Snapshot":
        lefts = zlib.compress(b"".join(row.left.tobytes() for row in rows), 1)
        return cls(
            radius, root_tight, sites, tight, [row.client for row in rows], [row.right for row in rows], lefts
        )

    def rows(self) -> list[Row]:
        if not self.clients:
            return []
        lefts = np.frombuffer(zlib.decompress(self.lefts), np.int8).reshape(len(self.clients), -1)
        return [Row(*row) for row in zip(self.clients, map(np.copy, lefts), self.rights, strict=True)]
