"""Finding the rows that a point violates, and choosing among them."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from kernels.certificates.certificate import NO_TRIGGER
from kernels.model import Case, Coefficients, Floats
from kernels.prover.point import point_of

_CLIENTS_PER_STEP = 256


@dataclass(eq=False, slots=True)
class Row:
    """`left @ x >= right`, which holds wherever `client` is served."""

    client: int
    trigger: int
    left: Coefficients
    right: int
    number: int = -1
    """Its place in the transcript, once it has one."""


class Separator:
    """The rows of one case at one radius."""

    def __init__(self, case: Case, radius: int) -> None:
        self._distances, self._radius = case.distances, radius
        self._rows = case.problem.separation()
        self._clients = np.arange(case.distances.clients, dtype=np.int32)
        self._tightness = np.zeros(len(self._clients))
        """Per client, once worked out: more for fewer sites within the radius."""

    def serves_all(self, x: Floats) -> Generator[None, None, bool]:
        """Whether a whole choice of sites serves every client."""
        return bool((yield from self._shortfalls(x)).max() < 0.5)

    def violated(self, x: Floats, shortfall: float, limit: int) -> Generator[None, None, list[Row]]:
        """Up to `limit` rows that `x` misses by more than `shortfall`, the clients with few sites first."""
        missing = yield from self._shortfalls(x)
        clients = np.flatnonzero(missing > shortfall)
        clients = clients[np.argsort(-missing[clients] * self._tightness[clients], kind="stable")]
        point, rows = point_of(x), {}
        for client in self._spread_out(clients, limit):
            left, trigger = self._rows.row(self._distances, self._radius, point, client)
            right = 2
            if trigger != NO_TRIGGER:
                left[trigger] -= 2
                right = 0
            if left @ x < right - shortfall / 2:  # the point leaves out the tiniest shares
                rows[left.tobytes()] = Row(client, trigger, left, right)
            yield
        return list(rows.values())

    def _spread_out(self, clients: NDArray[np.intp], limit: int) -> list[int]:
        """The first of `clients` but for their neighbours, whose rows are much the same, unless too few."""
        chosen: list[int] = []
        rest = clients
        while len(rest) and len(chosen) < limit:
            chosen.append(int(rest[0]))
            nearest = self._distances.by_client[rest[0]].argmin()
            rest = rest[1:][self._distances.by_site[nearest, rest[1:]] >= self._radius // 2]
        return list(dict.fromkeys(chosen + clients[: max(0, limit // 3 - len(chosen))].tolist()))

    def _shortfalls(self, x: Floats) -> Generator[None, None, Floats]:
        """Per client, by how much `x` misses its most violated row."""
        point, missing = point_of(x), np.empty(len(self._clients))
        for first in range(0, len(self._clients), _CLIENTS_PER_STEP):
            block = slice(first, first + _CLIENTS_PER_STEP)
            if not self._tightness[first]:
                near = np.count_nonzero(self._distances.by_client[block] <= self._radius, axis=1)
                self._tightness[block] = 1 / np.sqrt(1 + near)
            missing[block] = self._rows.shortfalls(self._distances, self._radius, point, self._clients[block])
            yield
        return missing
