"""Choosing how to split a node: either a group of similar sites has a center, or none of them is one.

Closing a single site hardly raises the bound, since a neighbour takes its place. So each site with a
fractional x leads a group, of itself and the sites that could stand in for it. The groups are ranked by their
leaders' pseudocosts, and the best of them are tried by strong branching: a few dual simplex pivots on each
child. The split with the largest product of the two gains in the bound wins.
"""

from collections.abc import Generator, Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import allocating_kernel, inlined
from kernels.model import Coefficients, Floats, Ints
from kernels.prover.lp import FREE, MARGIN, Choices, Optimum, Relaxation, exceeds
from kernels.prover.lp.dense import DenseRelaxation

_TRIAL_PIVOTS = 30
_LEAST_TRIALS, _TRIALS_PER_GAP = 5, 8
_MEMORY = 0.7
"""A pseudocost is a weighted mean of gains, in which each new gain scales the earlier weights by this."""
_LIKENESS = 0.9
"""How much of a site's worth its leader must match, for the site to join the group. See `_groups`."""
_MAX_OPENNESS = 0.75
"""A group's sum of x stays below this, or the child in which it has a center would gain nothing."""


class Split(NamedTuple):
    leader: int
    group: Ints
    openness: float
    """The sum of x over the group."""
    bound: float
    """The relaxation's value before the split."""
    shares: tuple[float, float] = (0.5, 0.5)
    """An estimate of how the work divides between the child with no center in the group and the other."""


class Branching:
    """A site's pseudocost, for each side of a split, is the gain in the bound per unit of change in x."""

    def __init__(self, sites: int, p: int) -> None:
        self._p = p
        self._gains, self._counts = np.zeros((2, 2, sites))

    def pseudocosts(self) -> NDArray[np.float32]:
        return np.array([self._gains, self._counts], np.float32)

    def adopt(self, pseudocosts: NDArray[np.float32]) -> None:
        """Take another worker's pseudocosts, for the sites of which it has seen more."""
        gains, counts = pseudocosts
        better = counts > self._counts
        self._gains[better], self._counts[better] = gains[better], counts[better]

    def learn(self, split: Split, value: int, bound: float) -> None:
        """Note the bound of the child in which the group has a center (`value` 1) or none (0)."""
        change = abs(value - split.openness)
        if change > 0.01:
            self._gains[value, split.leader] *= _MEMORY
            self._counts[value, split.leader] *= _MEMORY
            self._gains[value, split.leader] += max(0, min(bound, self._p + MARGIN) - split.bound) / change
            self._counts[value, split.leader] += 1

    def choose(
        self, relaxation: Relaxation, optimum: Optimum, choices: Choices, grouped: NDArray[np.bool_]
    ) -> Generator[None, None, tuple[Split, int]]:
        """A split, and the value to try first.

        Sites already `grouped` join no other group, since a run of overlapping groups gains little.
        """
        x, free = optimum.x, choices == FREE
        leaders = np.flatnonzero(free & (np.abs(x - 0.5) < 0.499))
        if not len(leaders):
            site = int(np.argmax(np.where(free, np.nan_to_num(x), -np.inf)))
        elif isinstance(relaxation, DenseRelaxation):
            splits = self._splits(relaxation, optimum, free & ~grouped, leaders)
            return (yield from self._best_tried(relaxation, optimum, splits))
        else:
            site = int(leaders[self._scores(leaders, x[leaders]).argmax()])
        return Split(site, np.array([site], np.int32), x[site], optimum.value), 1

    def _splits(
        self, relaxation: Relaxation, optimum: Optimum, may_join: NDArray[np.bool_], leaders: NDArray[np.intp]
    ) -> Iterator[Split]:
        """The most promising first, leaving out those whose leader is in an earlier group."""
        members, openness = _groups(relaxation.left, optimum, may_join, leaders)
        seen = np.zeros(len(may_join), bool)
        for index in np.argsort(-self._scores(leaders, openness)):
            if not seen[leaders[index]]:
                seen |= members[index]
                group = np.flatnonzero(members[index]).astype(np.int32)
                yield Split(int(leaders[index]), group, openness[index], optimum.value)

    def _best_tried(
        self, relaxation: DenseRelaxation, optimum: Optimum, splits: Iterator[Split]
    ) -> Generator[None, None, tuple[Split, int]]:
        """Try both sides of some splits: of more where the gap, and with it the subtree, is larger."""
        gap, best_score = max(0.0, self._p - optimum.value), 0.0
        for split in islice(splits, int(min(60, _LEAST_TRIALS + _TRIALS_PER_GAP * gap**2))):
            gains = [gap + 1e-4] * 2
            for value in (0, 1):
                bound = relaxation.probe(split.group, value, _TRIAL_PIVOTS)
                self.learn(split, value, bound)
                if exceeds(bound, self._p):
                    return split._replace(shares=(0.99, 0.01) if value else (0.01, 0.99)), value
                gains[value] = max(0, bound - optimum.value) + 1e-4
                if gains[0] * gains[1] < best_score:  # perhaps before the second side is tried
                    break
            else:
                best_score, best, best_gains = gains[0] * gains[1], split, gains
            yield
        return best._replace(shares=_shares(*best_gains)), 1

    def _scores(self, leaders: NDArray[np.intp], openness: Floats) -> Floats:
        """The product of the two children's expected gains: pseudocost times the change in the group's x.

        A site that has seldom been tried is taken to be like the average site.
        """
        usual = (self._gains.sum(axis=1) + 1e-3) / (self._counts.sum(axis=1) + 1e-3)
        rates = (self._gains[:, leaders] + 0.1 * usual[:, None]) / (self._counts[:, leaders] + 0.1)
        return (rates[0] * openness + 1e-4) * (rates[1] * (1 - openness) + 1e-4)


def _shares(closed_gain: float, opened_gain: float) -> tuple[float, float]:
    """The shares of a subtree's work under children whose bounds gain this much.

    If all splits gained a and b, a tree that has to close a gap g would have about q**-g nodes, where
    q**a + q**b = 1. Its children would then have the shares q**a and q**b.
    """
    ratio, low, high = opened_gain / closed_gain, 0.02, 0.98
    for _ in range(10):
        closed = (low + high) / 2
        low, high = (low, closed) if closed + closed**ratio > 1 else (closed, high)
    return closed, 1 - closed


@allocating_kernel
def _groups(
    left: Coefficients, optimum: Optimum, may_join: NDArray[np.bool_], leaders: NDArray[np.intp]
) -> tuple[NDArray[np.bool_], Floats]:
    """Per leader, the members of its group and their sum of x.

    With the duals y, a site j is worth sum(y[i] * left[i, j]) over the tight rows i. Of that, its leader l
    matches sum(y[i] * min(left[i, j], left[i, l])). A site joins if its leader matches nearly all its worth.
    """
    sites = len(may_join)
    members, openness = np.zeros((len(leaders), sites), np.bool_), np.empty(len(leaders))
    worth, common = np.zeros(sites, np.float32), np.empty(sites, np.float32)
    for slot, row in enumerate(optimum.tight):
        _add_capped(worth, optimum.duals[slot], left[row], 127)
    for index, leader in enumerate(leaders):
        members[index, leader], openness[index] = True, optimum.x[leader]
        if not may_join[leader]:
            continue
        common[:] = 0
        for slot, row in enumerate(optimum.tight):
            if left[row, leader] > 0:
                _add_capped(common, optimum.duals[slot], left[row], left[row, leader])
        for site in range(sites):
            is_like = common[site] > _LIKENESS * worth[site] and may_join[site] and site != leader
            if is_like and (optimum.x[site] < 1e-3 or openness[index] + optimum.x[site] < _MAX_OPENNESS):
                members[index, site] = True
                openness[index] += optimum.x[site]
    return members, openness


@inlined
def _add_capped(total: NDArray[np.float32], weight: float, entries: Coefficients, cap: int) -> None:
    for site in range(len(total)):
        total[site] += np.float32(weight) * np.float32(min(entries[site], np.int8(cap)))
