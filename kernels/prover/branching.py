"""Choosing the site to branch on: by pseudocosts, which trial solves make reliable."""

from collections.abc import Generator

import numpy as np

from kernels.prover.point import TOLERANCE
from kernels.prover.relaxation import Optimum, Relaxation
from kernels.prover.weighing import FREE, Choices

B = {"reliable": 2, "trials": 6, "iterations": 30}


class Branching:
    def __init__(self, relaxation: Relaxation, sites: int, p: int) -> None:
        self._relaxation, self._p = relaxation, p
        self._gains, self._counts = np.zeros((2, 2, sites))

    def learn(self, site: int, value: int, share: float, before: float, after: float) -> None:
        """Note how the bound rose when a site that was open by `share` was set to `value`."""
        if abs(value - share) > TOLERANCE:
            self._gains[value, site] += max(0, min(after, self._p + 0.05) - before) / abs(value - share)
            self._counts[value, site] += 1

    def choose(self, optimum: Optimum, choices: Choices) -> Generator[None, None, tuple[int, int]]:
        """A site, and the value to try first."""
        x, free = optimum.x, choices == FREE
        sites = np.flatnonzero(free & (np.abs(x - 0.5) < 0.5 - TOLERANCE))
        if not len(sites):
            return int(np.argmax(free * (1 + x))), 1
        usual = (self._gains.sum(axis=1) + 1e-3) / (self._counts.sum(axis=1) + 1e-3)
        counts = self._counts[:, sites]
        rates = (self._gains[:, sites] + 0.1 * usual[:, None]) / (counts + 0.1)
        scores = (rates * [x[sites], 1 - x[sites]] + 1e-4).prod(axis=0)
        order = np.argsort(-scores)
        doubtful = [i for i in order[: 3 * B["trials"]] if counts[:, i].min() < B["reliable"]][: B["trials"]]
        self._relaxation.restrict(choices)
        for index in doubtful:
            site, scores[index] = sites[index], 1.0
            for value in (0, 1):
                after = self._relaxation.probe(site, value, B["iterations"])
                self.learn(site, value, x[site], optimum.value, after)
                if after > self._p + 0.01:
                    return int(site), value
                scores[index] *= max(0, after - optimum.value) + 1e-4
                yield
        return int(sites[scores.argmax()]), 1
