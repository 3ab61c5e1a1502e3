"""The linear relaxation of a node: minimise sum(x), subject to `left @ x >= right` and 0 <= x <= 1.

The node's choices fix some x[j] at 0 or 1. If the minimum is above p, the node holds no solution. The answers
are in floating point, so they are only advice: the duals suggest the multipliers of an exact deduction.

HiGHS solves the root of every tree, and the nodes of a large one. The nodes of the others go to a jitted
dual simplex method, which takes up a changed bound or row in microseconds.
"""

from collections.abc import Generator, Iterable, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.model import Coefficients, Floats, Ints
from kernels.prover.lp.snapshot import Snapshot
from kernels.prover.separator import Row

Choices: TypeAlias = NDArray[np.int8]
"""Per site: 1 if it is a center, 0 if it is not, or `FREE`."""

FREE = -1

MARGIN = 0.004
"""A solve stops once its value reaches p + MARGIN. Rounding the duals to 16-bit multipliers loses less than
MARGIN / 2 of the value as a rule, so from there on the exact deduction closes the node too."""


def exceeds(value: float, p: int) -> bool:
    return value > p + MARGIN / 2


class Optimum(NamedTuple):
    value: float
    x: Floats
    tight: Ints
    """The rows that may have a positive dual, as indices into the relaxation's rows."""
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
        """Load a node of the same depth-first search, and set the bounds on x to its choices.

        The solve starts from `basis`, which `save` returned and which can be used only once, or with None
        from the present basis. The `assumption` is added as a row. It is taken out again by the next start
        from a basis that was saved before it was added, since the search has then left its subtree.
        """

    def start_anew(
        self, choices: Choices, assumptions: Sequence[Row], rows: Sequence[Row], sites: Ints, tight: int
    ) -> Iterable[None]:
        """Forget all saved bases and assumptions, and load an unrelated node.

        The `rows` are added. The solve starts from the basis in which `sites` are basic and the first
        `tight` of those rows are tight.
        """

    def snapshot(self, basis: Any, radius: int) -> Snapshot:
        """Give up a saved basis, and return what `start_anew` needs to go on from it elsewhere."""

    def start_afresh(self, choices: Choices) -> None:
        """Give up the present basis, which rounding errors may have spoilt."""

    def save(self) -> Any:
        """Keep the present basis for a later `start`."""

    def nearly_tight(self, most: float) -> NDArray[np.intp]:
        """The indices of the rows whose slack in the last solution is below `most`."""

    def add(self, rows: Sequence[Row]) -> None: ...

    def solve(self) -> Generator[None, None, Optimum]:
        """Solve, at least until the value is clearly above p."""
