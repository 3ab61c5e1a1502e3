"""One run of the search loop on a case."""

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
        self._rng, self._k_max = new_rng(seed), k_max
        self._start_from(start)

    def _start_from(self, start: tuple[int, ...] | None) -> None:
        """Begin again, with no history. The best solution so far is kept, and still sets the radius."""
        case, moves = self.case, self.case.problem.weighted_moves(self.case)
        centers = first_centers(case, self._rng, start)
        self._state = moves.new_state(case, centers)
        self._scores = new_scores(case, moves.most_charges(case))
        self._history = new_history(case, centers)
        self._control = new_control(self._k_max, moves.pricing_work(case))

    def _advance(self) -> None:
        advance(self._state, self._scores, self._history, self._control, self._rng, self._progress)
