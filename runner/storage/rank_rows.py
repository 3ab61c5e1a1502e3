"""What one rank wrote in one attempt, wherever it is read from."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from kernels.model import Ints
from runner.storage.layout import Origin, Rows


class StoredProof(NamedTuple):
    lower_bound: int
    arrays: Callable[[], dict[str, Any]]
    """Reads the certificate."""


@dataclass
class RankRows:
    origin: Origin
    runs: Rows
    """`solution` is a row of this part's `solutions`."""
    solutions: Rows
    """`offset` and `size` pick from this part's `centers`."""
    centers: Ints
    bounds: Rows
    proofs: dict[int, StoredProof]
    """By case: the certificate of the highest bound."""
    trace: Callable[[], Iterator[Rows]]
    """Reads the trace in blocks, since it can be long."""
    trace_rows: int
    damage: str = ""

    def extent(self) -> tuple[int, ...]:
        """Of two readings of one file, the one with the larger extent is the more complete."""
        return len(self.runs), len(self.solutions), len(self.bounds), self.trace_rows
