"""Distances that are too many to store. They are computed when they are indexed."""

from dataclasses import dataclass
from typing import Any, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from kernels.model.distances import Distances, Ints

Indices: TypeAlias = NDArray[np.integer[Any]]


class Places(Protocol):
    """Fixed-point distances between numbered places. Before rounding they obey the triangle inequality."""

    @property
    def is_network(self) -> bool:
        """Whether each new start or end costs a shortest-path search."""

    def block(self, starts: Indices, ends: Indices) -> Ints:
        """(starts, ends). A distance is the same in every block that has it."""


@dataclass(frozen=True, eq=False)
class OnDemand:
    """Stands in for a matrix of `Distances`, in NumPy code that indexes it. No kernel can take it."""

    places: Places
    rows: Indices
    columns: Indices
    is_transposed: bool = False
    """Whether the distances lead from the columns to the rows."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), len(self.columns)

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, key: Any) -> Any:
        """As for an array, with a number, a slice or an array of indices on each axis.

        Two arrays pair up, unless the first is a column: `matrix[rows[:, None], columns]` is a block.
        """
        down, across = key if isinstance(key, tuple) else (key, slice(None))
        rows, columns = self.rows[down], self.columns[across]
        if rows.ndim == columns.ndim == 1 and not isinstance(down, slice) and not isinstance(across, slice):
            return self._pairs(rows, columns)
        block = self._block(rows.ravel(), columns.ravel())
        return block[0 if rows.ndim == 0 else slice(None), 0 if columns.ndim == 0 else slice(None)]

    def _block(self, rows: Indices, columns: Indices) -> Ints:
        return self.places.block(columns, rows).T if self.is_transposed else self.places.block(rows, columns)

    def _pairs(self, rows: Indices, columns: Indices) -> Ints:
        """The distance from each row to the column beside it. Meant for few distinct columns."""
        distances = np.empty(len(rows), np.int32)
        for column in np.unique(columns):
            chosen = columns == column
            distances[chosen] = self._block(rows[chosen], column[None])[:, 0]
        return distances


def paired_distances(matrix: Ints | OnDemand, rows: Indices, columns: Indices) -> Ints:
    """`matrix[rows, columns]` for many distinct columns. It needs no search from a node to itself."""
    if not isinstance(matrix, OnDemand):
        return matrix[rows, columns]
    distances = np.zeros(len(rows), np.int32)
    apart = np.flatnonzero((matrix.rows[rows] != matrix.columns[columns]) | (not matrix.places.is_network))
    for some in np.array_split(apart, 1 + len(apart) // 64):
        distances[some] = matrix[rows[some, None], columns[some]].diagonal()
    return distances


def distances_on_demand(by_client: OnDemand, between: OnDemand) -> Distances:
    by_site = OnDemand(by_client.places, by_client.columns, by_client.rows, is_transposed=True)
    return Distances(*cast(list[Ints], [by_client, by_site, between]))


def is_network(distances: Distances) -> bool:
    return isinstance(distances.by_client, OnDemand) and distances.by_client.places.is_network


def is_on_demand(distances: Distances) -> bool:
    return isinstance(distances.by_client, OnDemand)
