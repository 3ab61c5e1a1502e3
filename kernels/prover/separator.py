"""Finding the rows that a point violates, and choosing among them."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from kernels.blocks import row_blocks
from kernels.model import Case
from kernels.problems import part
from kernels.prover.certificate import NO_TRIGGER
from kernels.prover.point import Coefficients, Floats, point_of


class Row(NamedTuple):
    """`coefficients @ x >= 2`, or `>= 2 * x[trigger]`, which holds wherever `client` is served."""

    client: int
    trigger: int
    coefficients: Coefficients

    def moved_left(self) -> tuple[Coefficients, int]:
        """The row's two sides, with every variable on the left."""
        if self.trigger == NO_TRIGGER:
            return self.coefficients, 2
        left = self.coefficients.copy()
        left[self.trigger] -= 2
        return left, 0


class Separator:
    """The rows of one case at one radius."""

    def __init__(self, case: Case, radius: int) -> None:
        self._distances, self._radius = case.distances, radius
        self._rows = part(case.problem, "rows")
        self._clients = np.arange(case.distances.clients, dtype=np.int32)
        blocks = row_blocks(*case.distances.by_client.shape)
        near = [(case.distances.by_client[clients] <= radius).sum(axis=1) for clients in blocks]
        self._tightness = 1 / np.sqrt(1 + np.concatenate(near))

    def shortfalls(self, x: Floats) -> Generator[None, None, Floats]:
        """Per client, by how much `x` misses its most violated row."""
        point, missing = point_of(x), np.empty(len(self._clients))
        for block in row_blocks(len(self._clients), len(point.sites)):
            missing[block] = self._rows.shortfalls(self._distances, self._radius, point, self._clients[block])
            yield
        return missing

    def violated(self, x: Floats, margin: float, limit: int) -> Generator[None, None, list[Row]]:
        """Up to `limit` rows that `x` misses by more than `margin`, the clients with few sites first."""
        missing = yield from self.shortfalls(x)
        clients = np.flatnonzero(missing > margin)
        clients = clients[np.argsort(-missing[clients] * self._tightness[clients], kind="stable")]
        point, rows = point_of(x), {}
        for client in clients[:limit].tolist():
            coefficients, trigger = self._rows.row(self._distances, self._radius, point, client)
            rows[trigger, coefficients.tobytes()] = Row(client, trigger, coefficients)
            yield
        return list(rows.values())
