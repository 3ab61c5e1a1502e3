"""What a problem provides for the bounds of large cases: rows that are a client and two radii.

A covering row says that the client has one center within the inner radius, or k centers within the outer
one: (k - 1) * x[within inner] + x[within outer] >= k. A problem that has such rows gives its `Separation` a
`covering`, and its `RowCheck` a `covering_holds`, which takes the arguments of `Covering.holds`.
"""

from collections.abc import Callable
from typing import NamedTuple

from kernels.model import Distances, Longs, Problem


class Covering(NamedTuple):
    """The prover's side."""

    radii: Callable[[Longs, Longs], tuple[Longs, Longs]]
    """From the clients' radii and a shape for each, the inner and the outer radii of their rows."""
    shapes: int = 1
    """How many rows a client has."""
    holds: Callable[[Distances, Longs, Longs, Longs, Longs], bool] = lambda *_: True
    """From the distances and, per row, its client and that client's, inner and outer radius: whether all the
    rows are valid. Needed where that depends on the distances."""


def covering_count(problem: Problem) -> int:
    """The k of a problem's rows."""
    return max(2, problem.least_p)
