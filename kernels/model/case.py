"""A case, its solutions, and what its problem has to provide."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.model.distances import Distances, Ints

Floats: TypeAlias = NDArray[np.float64]
Coefficients: TypeAlias = NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class Case:
    """Choose exactly `p` sites, the `fixed` ones among them, so that the largest client cost is least."""

    problem: "Problem"
    distances: Distances
    p: int
    fixed: tuple[int, ...] = ()


class Solution(NamedTuple):
    """Site indices in rising order, and their largest client cost: `UNREACHABLE` if a client is unserved."""

    value: int
    centers: tuple[int, ...]


class Point(NamedTuple):
    """A fractional choice of centers: a solution of the linear relaxation."""

    sites: Ints
    """The sites that are open at all."""
    shares: Floats
    """How far each of them is open."""


class WeightedMoves(Protocol):
    """A problem's module for the `weighted` search. It also implements `search.weighted.operations`."""

    START_IN_PAIRS: bool

    def new_state(self, distances: Distances, centers: Ints) -> Any: ...

    def pricing_work(self, clients: int, p: int) -> int:
        """About how many nanoseconds it takes to price one site."""


class InterchangeMoves(Protocol):
    """A problem's module for the papers' methods. It also implements `search.vns.interchange`."""

    def new_state(self, case: Case) -> Any: ...


class Separation(Protocol):
    """A problem's module for the prover: it finds the valid rows that a point violates."""

    def shortfalls(self, distances: Distances, radius: int, point: Point, clients: Ints) -> Floats:
        """For each of `clients`, by how much the point misses its most violated row."""

    def row(self, distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
        """The coefficients and the trigger of that row."""


class Problem(Hashable, Protocol):
    """A rule for the cost of a client. An implementation is a frozen dataclass of the rule's parameters.

    The last three methods import jitted code, so that a process loads only the kernels that it runs.
    """

    @property
    def name(self) -> str:
        """As in flags, configs and tables."""

    @property
    def title(self) -> str: ...

    @property
    def least_p(self) -> int: ...

    @property
    def needs_site_distances(self) -> bool: ...

    @property
    def methods(self) -> tuple[str, ...]:
        """The search methods that it supports, the default first."""

    def assign(self, distances: Distances, centers: Ints) -> tuple[Ints, Ints, Ints]:
        """The definition: each client's first center, backup (-1 if the problem has none) and cost."""

    def least_costs(self, distances: Distances) -> Ints:
        """What each client would cost with the sites that suit it best."""

    def row_holds(
        self, distances: Distances, radius: int, client: int, coefficients: Ints, trigger: int | None
    ) -> bool:
        """For the checker: whether a row holds in every solution that serves `client` within `radius`."""

    def weighted_moves(self) -> WeightedMoves: ...

    def interchange_moves(self) -> InterchangeMoves: ...

    def separation(self) -> Separation: ...
