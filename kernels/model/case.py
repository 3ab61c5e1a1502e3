"""A case, its solutions, and what its problem has to provide."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.model.distances import MAX_DISTANCE, UNREACHABLE, UNSERVED, Distances, Ints, Longs

Floats: TypeAlias = NDArray[np.float64]
Coefficients: TypeAlias = NDArray[np.int8]
Costs: TypeAlias = NDArray[np.signedinteger]
"""Per client, before weights. Anything above `legs * MAX_DISTANCE` means that the client is not served."""

NO_LIMIT = UNSERVED
"""The radius of a client of weight 0, which is within it even if it is not served."""


@dataclass(frozen=True, eq=False)
class Case:
    """Choose exactly `p` sites, the `fixed` ones among them, so that the largest client cost is least."""

    problem: "Problem"
    distances: Distances
    p: int
    fixed: tuple[int, ...] = ()
    weights: Longs | None = None
    """(clients,): what each client's cost is multiplied by; 0 if it does not count."""
    own_site: Ints | None = None
    """(clients,): the site that is the same place as each client, or -1. See `Problem.exempts_centers`."""

    def __post_init__(self) -> None:
        most = (UNSERVED - 1) // (self.problem.legs * MAX_DISTANCE)
        if self.weights is not None and self.weights.max() > most:
            raise ValueError(f"the weights are too large for {self.problem.name}; give them in a larger unit")

    @property
    def unserved(self) -> int:
        """The cost of a client that cannot be served, and so the value of an infeasible solution."""
        return unserved_cost(self.problem, self.weights is not None)

    def client_radii(self, radius: int) -> Longs:
        """The most that each client may cost, before its weight w, for a value of at most `radius`.

        Costs are integers, so w * cost <= radius exactly when cost <= radius // w.
        """
        weights, longest = self.weights, self.problem.legs * MAX_DISTANCE
        if weights is None:
            return np.full(self.distances.clients, min(radius, longest), np.int64)
        return np.where(weights > 0, np.minimum(radius // np.maximum(weights, 1), longest), NO_LIMIT)


def unserved_cost(problem: "Problem", has_weights: bool) -> int:
    """A cost above every real one. Weights, or a sum of more than two distances, can pass `UNREACHABLE`."""
    return UNSERVED if has_weights or problem.legs > 2 else UNREACHABLE


class Solution(NamedTuple):
    """Site indices in rising order, and their largest client cost, which may be `Case.unserved`."""

    value: int
    centers: tuple[int, ...]


class Point(NamedTuple):
    """A fractional choice of centers: a solution of the linear relaxation."""

    sites: Ints
    """The sites that are open at all."""
    shares: Floats
    """How far each of them is open."""


class Definition(Protocol):
    """A problem's module for its cost."""

    def assign(self, distances: Distances, centers: Ints) -> tuple[Ints, Costs]:
        """The definition: the centers that each client relies on, (clients, least_p), and its cost."""

    def least_costs(self, distances: Distances) -> Costs:
        """Property 2: per client, a cost that no choice of centers gets below, whatever `own_site` is."""


class RowCheck(Protocol):
    """A problem's module for the checker."""

    def row_holds(self, distances: Distances, radius: int, client: int, left: Longs, right: int) -> bool:
        """Whether `left @ x >= right` wherever `client` is served within `radius`.

        It may refuse a valid row that the separation does not make, at this radius or at a larger one.
        """


class WeightedMoves(Protocol):
    """A problem's module for the `weighted` search. It also implements `search.weighted.operations`."""

    def new_state(self, case: Case, centers: Ints) -> Any:
        """A named tuple that the operations are implemented for, with `centers` as a field of that name."""

    def most_charges(self, case: Case) -> int:
        """How often it may call `add_charge` for one client."""

    def pricing_work(self, case: Case) -> int:
        """About how many nanoseconds it takes to price one site, so that steps can be kept short."""


class InterchangeMoves(Protocol):
    """A problem's module for the papers' methods. It also implements `search.vns.interchange`."""

    def new_state(self, case: Case) -> Any: ...


class Separation(Protocol):
    """A problem's module for the prover: it finds the valid rows that a point violates."""

    def shortfalls(self, distances: Distances, radii: Longs, point: Point, clients: Ints) -> Floats:
        """For each of `clients`, by how much the point misses its most violated row at `radii[client]`."""

    def row(self, distances: Distances, radius: int, point: Point, client: int) -> tuple[Coefficients, int]:
        """That row, as `left` and `right` of `left @ x >= right`."""


class Problem(Hashable, Protocol):
    """A rule for the cost of a client. An implementation is a frozen dataclass of the rule's parameters.

    Each method imports one module, so that `--help` loads no NumPy, and a process only the kernels it runs.
    """

    @property
    def family(self) -> str:
        """The name without parameters, as in `--problem`."""

    @property
    def name(self) -> str:
        """As in storage and tables: the family, and any parameters that differ from their defaults."""

    @property
    def legs(self) -> int:
        """How many distances add up to a client's cost."""

    @property
    def title(self) -> str: ...

    @property
    def least_p(self) -> int: ...

    @property
    def needs_site_distances(self) -> bool: ...

    @property
    def is_monotone(self) -> bool:
        """Whether one more center never raises a client's cost."""

    @property
    def exempts_centers(self) -> bool:
        """Whether a client that is itself a center costs nothing. Its cases then need `own_site`."""

    @property
    def methods(self) -> tuple[str, ...]:
        """The search methods that it supports, the default first."""

    def definition(self, case: Case) -> Definition: ...

    def row_check(self, case: Case) -> RowCheck: ...

    def weighted_moves(self, case: Case) -> WeightedMoves: ...

    def interchange_moves(self) -> InterchangeMoves:
        """Needed only if `methods` has one of the papers' methods."""

    def separation(self, case: Case) -> Separation: ...
