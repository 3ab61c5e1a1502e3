"""The definition of the cost with several backups, and its Property 2 bound."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from kernels.model import UNREACHABLE, UNSERVED, Distances, Ints, Longs
from kernels.model.blocks import row_blocks
from kernels.model.nearest import nearest_centers
from kernels.problems.pncp.backups import MOST_TIE_STEPS, TOO_MANY_TIES

_NO_ROUTE = 2**45


@dataclass(frozen=True)
class ChainCost:
    backups: int

    def assign(self, distances: Distances, centers: Ints) -> tuple[Ints, Longs]:
        """The centers that each client tries, in order, and its cost."""
        lengths, routes = _trips(distances.between, centers, self.backups)
        # With the centers ordered by trip length, the first of several equally near ones counts.
        first, to_first = nearest_centers(distances, centers[lengths.argsort(kind="stable")], 1)
        slot_of = np.empty(distances.sites, np.intp)
        slot_of[centers] = np.arange(len(centers))
        slots = slot_of[first[:, 0]]
        return routes[slots], np.where(
            to_first[:, 0] < UNREACHABLE, to_first[:, 0] + lengths[slots], UNSERVED
        )

    def least_costs(self, distances: Distances) -> Longs:
        """Per client, the shortest way to a site and on by `backups` legs that never turn straight back."""
        onward, least = (
            least_onward(distances.between, self.backups)[-1],
            np.empty(distances.clients, np.int64),
        )
        for clients in row_blocks(distances.clients, distances.sites):
            least[clients] = (_lengths(distances.by_client[clients]) + onward).min(axis=1)
        return least


def _trips(between: Ints, centers: Ints, backups: int) -> tuple[Longs, Ints]:
    """For each center, the length of its trip and the centers on it; -1 for those that have no route."""

    @cache
    def onward(center: int) -> list[tuple[int, int]]:
        """The distances and centers that can come next, nearest first."""
        row = between[center, centers]
        near = (row <= np.partition(row, backups)[backups]) & (row < UNREACHABLE) & (centers != center)
        return sorted(zip(row[near].tolist(), centers[near].tolist(), strict=True))

    shortest_leg = min((onward(center)[0][0] for center in centers.tolist() if onward(center)), default=0)
    lengths, routes = np.full(len(centers), _NO_ROUTE), np.full((len(centers), backups + 1), -1, np.int32)
    routes[:, 0] = centers
    for slot, start in enumerate(centers.tolist()):
        stack: list[tuple[int, tuple[int, ...]]] = [(0, (start,))]
        best, steps = _NO_ROUTE, 0
        while stack:
            length, route = stack.pop()
            if length + (backups + 1 - len(route)) * shortest_leg >= best:
                continue
            if (steps := steps + 1) > MOST_TIE_STEPS:
                raise ValueError(TOO_MANY_TIES)
            if len(route) > backups:
                best, lengths[slot], routes[slot] = length, length, route
                continue
            untried = [(leg, center) for leg, center in onward(route[-1]) if center not in route]
            stack += [
                (length + leg, (*route, center)) for leg, center in untried[::-1] if leg == untried[0][0]
            ]
    return lengths, routes


def least_onward(between: Ints, backups: int) -> Longs:
    """(backups + 1, sites): [k, j] is the shortest walk of k legs from j that never turns straight back.

    A trip is such a walk, so it is no shorter. For each site it is enough to keep the shortest walk, the
    site that it goes to first, and the shortest that goes elsewhere first.
    """
    sites = len(between)
    least, other = np.zeros((2, backups + 1, sites), np.int64)
    goes_to = np.full((backups + 1, sites), -1)
    for legs in range(1, backups + 1):
        for block in row_blocks(sites, sites):
            starts = np.arange(block.start, block.stop)
            turns_back = goes_to[legs - 1] == starts[:, None]
            walks = _lengths(between[block]) + np.where(turns_back, other[legs - 1], least[legs - 1])
            rows = np.arange(len(starts))
            walks[rows, starts] = _NO_ROUTE
            first = goes_to[legs, block] = walks.argmin(axis=1)
            least[legs, block], walks[rows, first] = walks[rows, first], _NO_ROUTE
            other[legs, block] = walks.min(axis=1)
    return least


def _lengths(legs: Ints) -> Longs:
    return np.where(legs < UNREACHABLE, legs, np.int64(_NO_ROUTE))
