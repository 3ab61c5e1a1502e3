"""One search of one case: its set-up, and the calls of its kernel."""

from collections.abc import Callable
from typing import Any, TypeAlias

from kernels.jit.rng import new_rng
from kernels.model import Case
from kernels.search.base import Search
from kernels.search.weighted.anchor import new_anchor
from kernels.search.weighted.choice import new_history
from kernels.search.weighted.loop import advance, new_control
from kernels.search.weighted.penalties import new_memory
from kernels.search.weighted.scores import Scores, new_scores
from kernels.search.weighted.start import first_centers

Tabulate: TypeAlias = Callable[[Case, Any, Scores], Any]
"""Turns a state into one that keeps the price of every swap in a table."""

_LEAST_SITES = 1000
"""With fewer, a search is over before a table would pay for its compilation."""
_MOST_ENTRIES, _MOST_PRICES = 2**27, 2**24
"""Of clients times sites, and of p times sites. They hold each of a table's two large arrays to 64 MB."""
_STEPS_PER_CENTER = 25
"""A table is dear while the radius falls quickly, so it comes only after about so many steps."""


def tabulate_of(case: Case) -> Tabulate | None:
    """The `tabulate` of the problem's moves, if they have one and it suits the case."""
    clients, sites = case.distances.by_client.shape
    if sites < _LEAST_SITES or clients * sites > _MOST_ENTRIES or case.p * sites > _MOST_PRICES:
        return None
    return getattr(case.problem.weighted_moves(case), "tabulate", None)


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
        self._memory, self._anchor = new_memory(case.distances.clients), new_anchor(case)
        self._control = new_control(self._k_max, moves.pricing_work(case))
        self._tabulate = tabulate_of(case)
        self._table_at = self.iterations + min(case.distances.sites, _STEPS_PER_CENTER * (10 + case.p))

    def _advance(self) -> None:
        if self._tabulate:
            self._advance_to(self._table_at)
            if self.iterations < self._table_at:
                return
            self.use_table(self._tabulate)
        self._advance_to(2**62)

    def use_table(self, tabulate: Tabulate) -> None:
        self._state, self._tabulate = tabulate(self.case, self._state, self._scores), None

    def _advance_to(self, iteration: int) -> None:
        status = self._progress.status
        limit = status["last_iteration"]
        status["last_iteration"] = min(limit, iteration)
        parts = self._state, self._scores, self._history, self._memory, self._anchor, self._control
        advance(*parts, self._rng, self._progress)
        status["last_iteration"] = limit
