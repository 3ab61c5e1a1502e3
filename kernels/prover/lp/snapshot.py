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
    places: list[int]
    """Where the rows are in `packed`."""
    packed: list[tuple[int, int, list[int], bytes]]
    """The rows and all that their cuts rest on, parents first: client, right side, parents and weights."""
    lefts: bytes

    @classmethod
    def of(
        cls, radius: int, root_tight: int | None, sites: Ints, tight: int, rows: Sequence[Row]
    ) -> "Snapshot":
        place: dict[Row, int] = {}
        packed: list[tuple[int, int, list[int], bytes]] = []

        def pack(some: Sequence[Row]) -> list[int]:
            for row in some:
                if row not in place:
                    packed.append((row.client, row.right, pack(row.parents), row.weights))
                    place[row] = len(place)
            return [place[row] for row in some]

        places = pack(rows)
        lefts = zlib.compress(b"".join(row.left.tobytes() for row in place), 1)
        return cls(radius, root_tight, sites, tight, places, packed, lefts)

    def rows(self) -> list[Row]:
        if not self.packed:
            return []
        lefts = np.frombuffer(zlib.decompress(self.lefts), np.int8).reshape(len(self.packed), -1)
        rows: list[Row] = []
        for (client, right, parents, weights), left in zip(self.packed, lefts, strict=True):
            rows.append(Row(client, left.copy(), right, tuple(rows[place] for place in parents), weights))
        return [rows[place] for place in self.places]
