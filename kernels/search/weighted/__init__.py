"""The `weighted` VNS: swaps that lower the total penalty of the clients beyond a radius.

docs/search.md describes it.
"""

from kernels.jit.rng import new_rng
from kernels.model import Case
from kernels.search.base import Search
from kernels.search.weighted.choice import new_history
from kernels.search.weighted.loop import advance, new_control
from kernels.search.weighted.scores import new_scores
from kernels.search.weighted.start import first_centers


class WeightedSearch(Search):
    def __init__(self, case: Case, seed: int, start: tuple[int, ...] | None, k_max: int) -> None:
        super().__init__(case)
        moves = case.problem.weighted_moves(case)
        self._rng = new_rng(seed)
        centers = first_centers(case, self._rng, start)
        self._state = moves.new_state(case, centers)
        self._scores = new_scores(case, moves.most_charges(case))
        self._history = new_history(case, centers)
        self._control = new_control(k_max, moves.pricing_work(case))

    def _advance(self) -> None:
        advance(self._state, self._scores, self._history, self._control, self._rng, self._progress)


create = WeightedSearch
