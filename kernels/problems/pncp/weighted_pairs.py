"""The p-next center problem as a p-center problem over pairs of sites, for the `weighted` search.

On a map, the centers of a good solution come in close pairs that back each other up. Moving a pair takes two
swaps, with a far worse solution between them. Here it takes one, and a cheaper one.
"""

import numpy as np

from kernels.model import UNREACHABLE, Case, Distances, frozen
from kernels.model.blocks import row_blocks
from kernels.problems.pcp import PCenter
from kernels.problems.pncp.cost import nearest_other


class ClosePairs:
    """Pair j is site j with its nearest other site k. It serves a client at min(d[j], d[k]) + b[j, k].

    This only approximates the true cost, since a client takes its nearest center and not its best pair.
    """

    problem = PCenter()

    def __init__(self, case: Case) -> None:
        distances, self._p = case.distances, case.p
        self._partner, onward = nearest_other(distances.between, np.arange(distances.sites, dtype=np.int32))
        self._between, by_site = distances.between, distances.by_site
        by_pair = np.empty_like(by_site)
        for pairs in row_blocks(distances.sites, distances.clients):
            nearer = np.minimum(by_site[pairs], by_site[self._partner[pairs]])
            by_pair[pairs] = np.minimum(nearer + onward[pairs, None], UNREACHABLE)
        to_pairs = Distances(frozen(by_pair.T), frozen(by_pair), frozen(np.empty((0, 0))))
        self.case = Case(self.problem, to_pairs, case.p // 2)

    def centers(self, pairs: tuple[int, ...]) -> tuple[int, ...]:
        """The sites of these pairs, filled up to p with the closed sites nearest to them."""
        is_open = np.zeros(len(self._partner), bool)
        is_open[list(pairs)] = is_open[self._partner[list(pairs)]] = True
        for pair in np.resize(pairs, self._p - int(is_open.sum())):
            is_open[np.where(is_open, UNREACHABLE + 1, self._between[pair]).argmin()] = True
        return tuple(np.flatnonzero(is_open).tolist())
