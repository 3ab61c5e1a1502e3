"""The linear relaxation: open as few sites as the rows allow. Its answers are advice, never proof.

HiGHS solves the root of every tree, and the nodes of a large one. The nodes of the others go to a jitted
dual simplex method, which takes up a changed bound or row in microseconds.
"""

from collections.abc import Generator, Iterable, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.model import Coefficients, Floats, Ints
from kernels.prover.separator import Row

Choices: TypeAlias = NDArray[np.int8]
"""Per site: 1 if it is a center, 0 if it is not, or `FREE`."""

FREE = -1

MARGIN = 0.004
"""A value this far above p is clear of the error in rounding the duals, so a solve may stop there."""


def exceeds(value: float, p: int) -> bool:
    return value > p + MARGIN / 2


class Optimum(NamedTuple):
    value: float
    x: Floats
    tight: Ints
    """Indices into the relaxation's rows."""
    duals: Floats
    """One for each of `tight`."""


class Relaxation(Protocol):
    rows: list[Row]
    left: Coefficients
    right: NDArray[np.int64]
    """Row i says `left[i] @ x >= right[i]`."""

    @property
    def is_full(self) -> bool:
        """Whether it has outgrown its memory."""

    def start(self, choices: Choices, basis: Any, assumption: Row | None = None) -> Iterable[None]:
        """Turn to a node: from the basis last saved, which this gives up, or with None from the present.

        An assumption holds until a start from a basis that was saved before it.
        """

    def start_afresh(self, choices: Choices) -> None:
        """Give up the present basis, which rounding errors may have spoilt."""

    def save(self) -> Any:
        """Keep the present basis for a later `start`."""

    def add(self, rows: Sequence[Row]) -> None: ...

    def solve(self) -> Generator[None, None, Optimum]:
        """Solve, at least until the value is clearly above p."""
