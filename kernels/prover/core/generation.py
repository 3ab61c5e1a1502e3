"""Passes over many clients or sites, which find violated covering rows and sites with a high price."""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import kernel
from kernels.model import UNREACHABLE, Case, Floats, Ints, Longs, frozen
from kernels.model.blocks import tiles
from kernels.model.covering import covering_count
from kernels.model.on_demand import Indices
from kernels.model.sampling import block
from kernels.prover.core.rows import row_radii

Shares = NDArray[np.float32]


class Pass(NamedTuple):
    sums: NDArray[np.number]
    nearest: Ints
    """Per client or site, the position of the nearest of the sites or rows that the sums are over."""


def left_sides(
    case: Case, radius: int, rows: Indices, sites: Indices, shares: Floats
) -> Generator[None, None, Pass]:
    """Of `rows`, which are (shapes, clients), with these shares of the sites open."""
    clients, *radii = row_radii(case, radius, rows)
    inner, outer, count = frozen(radii[0]), frozen(radii[1]), covering_count(case.problem)
    lefts, nearest = np.zeros(rows.shape, np.float32), _Nearest(rows.shape[1])
    for down, across in tiles(len(sites), rows.shape[1]):
        distances = nearest.take(block(case.distances.by_site, sites[down], clients[0, across]), down, across)
        for left, near, far in zip(lefts[:, across], inner[:, across], outer[:, across], strict=True):
            _add_shares(distances, near, far, shares[down], count, left)
        if across.stop == rows.shape[1]:
            yield
    return Pass(lefts, nearest.index)


def prices(
    case: Case, radius: int, rows: Indices, weights: Longs, sites: Indices
) -> Generator[None, None, Pass]:
    """What each of `sites` adds to the weighted sum of the rows."""
    (clients, inner, outer), count = row_radii(case, radius, rows), covering_count(case.problem)
    sums, nearest = np.zeros(len(sites), np.int64), _Nearest(len(sites))
    for down, across in tiles(len(rows), len(sites)):
        distances = nearest.take(block(case.distances.by_client, clients[down], sites[across]), down, across)
        _add_prices(distances, inner[down], outer[down], weights[down], count, sums[across])
        if across.stop == len(sites):
            yield
    return Pass(sums, nearest.index)


@kernel
def _add_shares(distances: Ints, inner: Ints, outer: Ints, shares: Floats, count: int, lefts: Shares) -> None:
    for site in range(len(distances)):
        line, share, whole = distances[site], np.float32(shares[site]), np.float32(count * shares[site])
        for row in range(len(lefts)):
            is_near, is_within = line[row] <= inner[row], line[row] <= outer[row]
            lefts[row] += whole if is_near else share if is_within else np.float32(0)


@kernel
def _add_prices(distances: Ints, inner: Longs, outer: Longs, weights: Longs, count: int, sums: Longs) -> None:
    for row in range(len(distances)):
        line, near, far, weight = distances[row], inner[row], outer[row], weights[row]
        extra = (count - 1) * weight
        for site in range(len(sums)):
            sums[site] += (extra if line[site] <= near else 0) + (weight if line[site] <= far else 0)


class _Nearest:
    """For each column of a matrix that comes a tile at a time, the row with the least entry."""

    def __init__(self, columns: int) -> None:
        self.index, self._least = np.zeros(columns, np.int32), np.full(columns, UNREACHABLE, np.int32)

    def take(self, tile: Ints, down: slice, across: slice) -> Ints:
        _take_nearer(tile := frozen(tile), down.start, self.index[across], self._least[across])
        return tile


@kernel
def _take_nearer(distances: Ints, first: int, index: Ints, least: Ints) -> None:
    for row in range(len(distances)):
        line, number = distances[row], np.int32(first + row)
        for column in range(len(index)):
            distance, so_far, nearest = line[column], least[column], index[column]
            index[column], least[column] = number if distance < so_far else nearest, min(so_far, distance)
