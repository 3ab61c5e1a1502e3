"""The `weighted` VNS: swaps that lower the weight of the clients beyond a radius. See docs/search.md."""

from kernels.model import Case
from kernels.objective import evaluate
from kernels.problems import part
from kernels.rng import new_rng
from kernels.search.base import Search
from kernels.search.weighted.scores import new_scores
from kernels.search.weighted.start import first_centers
from kernels.search.weighted.walk import advance, new_walk


class WeightedSearch(Search):
    def __init__(self, case: Case, seed: int, start: tuple[int, ...] | None, k_max: int) -> None:
        super().__init__(case)
        rng = new_rng(seed)
        centers = first_centers(case, rng, start)
        self._state = part(case.problem, "weighted").new_state(case.distances, centers)
        self._scores = new_scores(case.distances.clients, case.p)
        self._walk = new_walk(case, centers, evaluate(case, centers.tolist()).value, rng, k_max)

    def _advance(self) -> None:
        advance(self._state, self._scores, self._walk, self._ledger)


create = WeightedSearch
