"""Choosing a few places out of many, from distances alone."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.model import Case, Ints, Longs, make_distances
from kernels.model.on_demand import Indices

_MOST_VIOLATORS = 20_000


def block(matrix: Ints, rows: Indices, columns: Indices) -> Ints:
    """(rows, columns) of a stored matrix or of one on demand."""
    if not isinstance(matrix, np.ndarray) or 50 * len(columns) < matrix.shape[1]:
        return matrix[rows[:, None], columns]
    chosen = np.empty((len(rows), len(columns)), np.int32)  # Long rows are copied much faster one by one.
    for line, row in zip(chosen, rows.tolist(), strict=True):
        matrix[row].take(columns, out=line, mode="wrap")
    return chosen


def core_case(case: Case, clients: Indices, sites: Indices) -> Case:
    """The case on these clients and sites, with stored matrices. The fixed sites must come first."""
    between = block(case.distances.between, sites, sites) if case.problem.needs_site_distances else None
    own_site = None
    if case.own_site is not None:
        position = np.full(case.distances.sites + 1, -1, np.int32)  # The last entry stands for -1.
        position[sites] = np.arange(len(sites))
        own_site = position[case.own_site[clients]]
    return replace(
        case,
        distances=make_distances(block(case.distances.by_client, clients, sites), between),
        fixed=tuple(range(len(case.fixed))),
        weights=None if case.weights is None else case.weights[clients],
        own_site=own_site,
    )


def worst_off(case: Case, centers: Indices, costs: Longs, radius: int) -> Indices:
    """A few clients that cost more than `radius`: of those with the same two nearest centers, the worst."""
    clients = np.flatnonzero(costs > radius)
    if len(clients) > _MOST_VIOLATORS:
        clients = np.append(clients[:: len(clients) // _MOST_VIOLATORS], costs.argmax())
    nearest = block(case.distances.by_site, centers, clients).argpartition(min(1, case.p - 1), axis=0)[:2]
    return clients[best_of_groups(nearest[0] * case.p + nearest[-1], costs[clients])[: 3 * case.p]]


def spread(landmarks: Ints, places: Indices, count: int, rng: np.random.Generator) -> Indices:
    """At most `count` of `places`, even by area, so that empty country is not lost among the towns.

    Each of `landmarks` is the distances from one place to all. They serve as the coordinates of a grid with
    a random offset, and one place of each cell is a candidate.
    """
    if len(places) <= count:
        return places
    coordinates = [line[places] for line in landmarks]
    side = 1 + int(max(map(np.ptp, coordinates)) / np.sqrt(count))
    cells = np.zeros(len(places), np.int64)
    for distances in coordinates:
        cells = cells * 1009 + (distances + int(rng.integers(side))) // side
    table = np.full(16 * count + 1, -1)
    table[cells % len(table)] = places
    return rng.permutation(table[table >= 0])[:count]


def neighbours_together(coordinates: Ints, leaf: int = 1) -> Indices:
    """An order of (axes, places): that of a k-d tree, whose cells are halved along their widest axis.

    Each cell starts at a multiple of `leaf`.
    """
    order = position = np.arange(coordinates.shape[1])
    leaves = -(-len(order) // leaf)
    for depth in range((leaves - 1).bit_length()):
        cells, ordered = (position // leaf << depth) // leaves, coordinates[:, order]
        starts = cells.searchsorted(position[: 1 << depth])
        widths = np.maximum.reduceat(ordered, starts, axis=1) - np.minimum.reduceat(ordered, starts, axis=1)
        along = ordered[widths.argmax(axis=0)[cells], position]
        order = order[((cells << 32) + along).argsort(kind="stable")]
    return order


def best_of_groups(groups: Indices, scores: NDArray[Any]) -> Indices:
    """The position of each group's highest score, the highest first."""
    order = np.argsort(-scores, kind="stable")
    return order[np.sort(np.unique(groups[order], return_index=True)[1])]


def distinct(*parts: Indices | Sequence[int]) -> Indices:
    """The parts joined, with each index where it first appears."""
    joined = np.concatenate([np.asarray(part, np.int64) for part in parts])
    return joined[np.sort(np.unique(joined, return_index=True)[1])]
