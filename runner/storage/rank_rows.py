"""What one rank wrote in one attempt, wherever it is read from."""

import io
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kernels.certificates.piece import Summary
from kernels.model import Ints
from runner.storage.layout import Origin, Rows

UNREADABLE = (
    OSError,
    EOFError,
    RuntimeError,
    LookupError,
    ValueError,
    TypeError,
    zipfile.BadZipFile,
    zlib.error,
)
"""What HDF5 and NumPy raise on damaged content."""


def pack(arrays: Mapping[str, Any]) -> bytes:
    packed = io.BytesIO()
    np.savez_compressed(packed, allow_pickle=False, **arrays)
    return packed.getvalue()


def unpack(packed: bytes, *only: str) -> dict[str, Any]:
    with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:
        return {name: arrays[name] for name in only or arrays}


class StoredCertificate(NamedTuple):
    lower_bound: int
    origin: Origin
    arrays: Callable[[], dict[str, Any]]


class StoredPiece(NamedTuple):
    """A piece of a split proof."""

    case: int
    summary: Summary
    packed: Callable[[], bytes]

    def arrays(self) -> dict[str, Any]:
        return unpack(self.packed())


def stored_piece(case: int, packed: Callable[[], bytes]) -> StoredPiece:
    return StoredPiece(case, Summary.from_array(unpack(packed(), "summary")["summary"]), packed)


@dataclass
class RankRows:
    origin: Origin
    runs: Rows
    """`solution` is a row of `solutions`."""
    solutions: Rows
    """`offset` and `size` pick from `centers`."""
    centers: Ints
    bounds: Rows
    certificates: dict[int, StoredCertificate]
    """By case: that of the highest bound."""
    pieces: list[StoredPiece]
    trace: Callable[[], Iterator[Rows]]
    """Reads the trace in blocks, since it can be long."""
    trace_rows: int
    damage: str = ""

    def extent(self) -> tuple[int, ...]:
        """Of two readings of one file, the one with the larger extent is the more complete."""
        return len(self.runs), len(self.solutions), len(self.bounds), self.trace_rows, len(self.pieces)
