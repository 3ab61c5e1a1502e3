"""Choosing how to split a node: either a group of similar sites has a center, or none of them is one.

Closing a single site hardly raises the bound, since a neighbour takes its place. So each site that the
relaxation opens in part leads a group of its stand-ins. The groups are ranked by their leaders'
pseudocosts, and the best of them tried with a few pivots.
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
_MEMORY = 0.7
"""The weight that a site's earlier gains keep at each new one."""
_LIKENESS = 0.9
"""A stand-in shares at least this part of its worth in the tight rows with its leader."""
_MAX_SHARE = 0.75


class Split(NamedTuple):
    leader: int
    group: Ints
    share: float
    """How far the relaxation opens the group."""
    bound: float
    """The relaxation's value before the split."""


class Branching:
    def __init__(self, sites: int, p: int) -> None:
        self._p = p
        self._gains, self._counts = np.zeros((2, 2, sites))

    def learn(self, split: Split, value: int, bound: float) -> None:
        """Note the bound of the child in which the group has a center (`value` 1) or none (0)."""
        change = abs(value - split.share)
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
        members, shares = _groups(relaxation.left, optimum, may_join, leaders)
        seen = np.zeros(len(may_join), bool)
        for index in np.argsort(-self._scores(leaders, shares)):
            if not seen[leaders[index]]:
                seen |= members[index]
                group = np.flatnonzero(members[index]).astype(np.int32)
                yield Split(int(leaders[index]), group, shares[index], optimum.value)

    def _best_tried(
        self, relaxation: DenseRelaxation, optimum: Optimum, splits: Iterator[Split]
    ) -> Generator[None, None, tuple[Split, int]]:
        """Try both sides of some splits: of more where the gap, and with it the subtree, is larger."""
        gap, best_score = max(0.0, self._p - optimum.value), 0.0
        for split in islice(splits, int(min(60, 3 + 8 * gap**2))):
            gains = [gap + 1e-4] * 2
            for value in (0, 1):
                bound = relaxation.probe(split.group, value, _TRIAL_PIVOTS)
                self.learn(split, value, bound)
                if exceeds(bound, self._p):
                    return split, value
                gains[value] = max(0, bound - optimum.value) + 1e-4
                if gains[0] * gains[1] < best_score:  # perhaps before the second side is tried
                    break
            else:
                best_score, best = gains[0] * gains[1], split
            yield
        return best, 1

    def _scores(self, leaders: NDArray[np.intp], shares: Floats) -> Floats:
        """The product of the two children's expected gains."""
        usual = (self._gains.sum(axis=1) + 1e-3) / (self._counts.sum(axis=1) + 1e-3)
        rates = (self._gains[:, leaders] + 0.1 * usual[:, None]) / (self._counts[:, leaders] + 0.1)
        return (rates[0] * shares + 1e-4) * (rates[1] * (1 - shares) + 1e-4)


@allocating_kernel
def _groups(
    left: Coefficients, optimum: Optimum, may_join: NDArray[np.bool_], leaders: NDArray[np.intp]
) -> tuple[NDArray[np.bool_], Floats]:
    """Per leader, the sites that do little in the tight rows that it does not, and their total share."""
    sites = len(may_join)
    members, shares = np.zeros((len(leaders), sites), np.bool_), np.empty(len(leaders))
    worth, common = np.zeros(sites, np.float32), np.empty(sites, np.float32)
    for slot, row in enumerate(optimum.tight):
        _add_capped(worth, optimum.duals[slot], left[row], 2)
    for index, leader in enumerate(leaders):
        members[index, leader], shares[index] = True, optimum.x[leader]
        if not may_join[leader]:
            continue
        common[:] = 0
        for slot, row in enumerate(optimum.tight):
            if left[row, leader] > 0:
                _add_capped(common, optimum.duals[slot], left[row], left[row, leader])
        for site in range(sites):
            is_like = common[site] > _LIKENESS * worth[site] and may_join[site] and site != leader
            if is_like and (optimum.x[site] < 1e-3 or shares[index] + optimum.x[site] < _MAX_SHARE):
                members[index, site] = True
                shares[index] += optimum.x[site]
    return members, shares


@inlined
def _add_capped(total: NDArray[np.float32], weight: float, entries: Coefficients, cap: int) -> None:
    for site in range(len(total)):
        total[site] += np.float32(weight) * np.float32(min(entries[site], np.int8(cap)))
