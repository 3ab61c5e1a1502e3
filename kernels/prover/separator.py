"""Finding the rows that a point violates, and choosing among them."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, field

import numpy as np

from kernels.certificates.certificate import ASSUMED
from kernels.model import NO_LIMIT, Case, Coefficients, Floats, Ints
from kernels.prover.point import point_of

_CLIENTS_PER_STEP = 256

COUNTING = -3
"""In place of a client: the row asks for p centers. It guides the relaxation, and is no part of a proof."""
CUT_DIVISOR = 4
"""A cut halves a sum of rows in their lowest terms. A row of even numbers has the weight 1, any other 2."""


@dataclass(eq=False, slots=True)
class Row:
    """`left @ x >= right`, which holds wherever `client` is served, or as a cut wherever its parents do."""

    client: int
    left: Coefficients
    right: int
    parents: tuple["Row", ...] = ()
    weights: bytes = b""
    """One for each parent. The cut rounds their weighted sum, divided by `CUT_DIVISOR`."""
    rank: int = field(init=False)
    """0 for a client's row, one more than its parents for a cut, and -1 for a row that is not proved."""
    number: int = -1
    numbered_by: object = None
    """`number` is the row's place in the piece of the proof that this token stands for."""

    def __post_init__(self) -> None:
        self.rank = 0 if self.client >= 0 else max((row.rank + 1 for row in self.parents), default=-1)


def group_row(group: Sequence[int], sites: int) -> Row:
    """The assumption that a group of sites has a center, on the scale of the clients' rows."""
    left = np.zeros(sites, np.int8)
    left[list(group)] = 2
    return Row(ASSUMED, left, 2)


class Separator:
    """The rows of one case at one radius."""

    def __init__(self, case: Case, radius: int) -> None:
        self._case, self._distances = case, case.distances
        self._rows = case.problem.separation(case)
        self.set_radius(radius)

    def set_radius(self, radius: int) -> None:
        self.radius, self._radii = radius, self._case.client_radii(radius)
        self._clients = np.flatnonzero(self._radii != NO_LIMIT).astype(np.int32)
        self._scarcity = np.zeros(len(self._clients))
        """Per client, once worked out, 1 / sqrt(1 + the number of sites within the radius)."""

    def serves_all(self, x: Floats) -> Generator[None, None, bool]:
        """Whether a whole choice of sites serves every client."""
        return bool((yield from self._shortfalls(x)).max(initial=0) < 0.5)

    def violated(self, x: Floats, shortfall: float, limit: int) -> Generator[None, None, list[Row]]:
        """Up to `limit` rows that `x` misses by more than `shortfall`.

        Clients are ranked by shortfall times scarcity. A client with few sites in reach has a sparse row,
        which is cheap to pivot on and more likely to stay tight.
        """
        missing = yield from self._shortfalls(x)
        short = np.flatnonzero(missing > shortfall)
        clients = self._clients[short[np.argsort(-missing[short] * self._scarcity[short], kind="stable")]]
        point, rows = point_of(x), {}
        for client in self._spread_out(clients, limit):
            left, right = self._rows.row(self._distances, int(self._radii[client]), point, client)
            if left @ x < right - shortfall / 2:  # `point` leaves out the tiniest values of `x`
                rows[left.tobytes()] = Row(client, left, right)
            yield
        return list(rows.values())

    def _spread_out(self, clients: Ints, limit: int) -> list[int]:
        """Up to `limit` of `clients`, taken in order, that lie apart from each other.

        Clients that lie close together have much the same row, and one of those rows usually mends them all.
        So each chosen client rules out those within half the radius of its nearest site. If that leaves
        fewer than a third of `limit`, the first clients are added wherever they lie.
        """
        chosen: list[int] = []
        rest = clients
        while len(rest) and len(chosen) < limit:
            chosen.append(int(rest[0]))
            nearest = self._distances.by_client[rest[0]].argmin()
            rest = rest[1:][self._distances.by_site[nearest, rest[1:]] >= self._radii[rest[0]] // 2]
        return list(dict.fromkeys(chosen + clients[: max(0, limit // 3 - len(chosen))].tolist()))

    def _shortfalls(self, x: Floats) -> Generator[None, None, Floats]:
        """Per client, by how much `x` misses its most violated row."""
        point, missing = point_of(x), np.empty(len(self._clients))
        for first in range(0, len(self._clients), _CLIENTS_PER_STEP):
            block = slice(first, first + _CLIENTS_PER_STEP)
            clients = self._clients[block]
            if not self._scarcity[first]:
                near = np.count_nonzero(
                    self._distances.by_client[clients] <= self._radii[clients, None], axis=1
                )
                self._scarcity[block] = 1 / np.sqrt(1 + near)
            missing[block] = self._rows.shortfalls(self._distances, self._radii, point, clients)
            yield
        return missing
