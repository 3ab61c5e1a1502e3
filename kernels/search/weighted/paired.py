"""A search that alternates with a second one, which moves whole pairs of centers and suggests new starts."""

from typing import ClassVar, Protocol

from kernels.jit.clock import now
from kernels.jit.rng import random_below
from kernels.model import Case, Problem
from kernels.search.weighted.single import WeightedSearch

_LEAST_SITES = 1000
"""With fewer, single swaps do well enough, and the second search is not worth its compilation."""
_MOST_ENTRIES = 2**24
"""The pairs have a matrix of their own and its transpose, of at most 64 MB each."""
_PAIR_STEPS_PER_STEP = 20
_HOPELESS = 1.05
"""The pairs are given up when their value ends a round above this multiple of the best value."""


class Pairs(Protocol):
    """A case of another problem, whose sites stand for pairs of sites."""

    problem: ClassVar[Problem]
    case: Case

    def __init__(self, case: Case) -> None: ...

    def centers(self, pairs: tuple[int, ...]) -> tuple[int, ...]:
        """A solution of the first case."""


def _round_steps(p: int) -> int:
    """Round r has r times this many steps."""
    return 30 + 2 * p


def pairing_of(case: Case) -> type[Pairs] | None:
    """The `PAIRS` of the problem's moves, if they have one and it suits the case."""
    clients, sites = case.distances.by_client.shape
    if case.fixed or case.p < 4 or sites < _LEAST_SITES or clients * sites > _MOST_ENTRIES:
        return None
    return getattr(case.problem.weighted_moves(case), "PAIRS", None)


class PairedSearch(WeightedSearch):
    """Each round is some steps on the case, and then some on its pairs. Only the first count as iterations.

    Rounds are measured in steps, so the moves do not depend on the clock.
    """

    def __init__(
        self, case: Case, seed: int, start: tuple[int, ...] | None, k_max: int, pairing: type[Pairs]
    ) -> None:
        super().__init__(case, seed, start, k_max)
        self._pairing = pairing
        self._pairs: Pairs | None = None
        self._pair_search: WeightedSearch | None = None
        self._pair_steps, self._pairs_improved = 0, False
        """The steps of `_pair_search` before this round, and whether it has improved in this round."""
        self._round = 1
        self._round_end: int | None = _round_steps(case.p)
        """The iteration at which the pairs are searched next; None once they are given up."""

    def _advance(self) -> None:
        status = self._progress.status
        while True:
            self._advance_to(self._round_end or 2**62)
            is_done = status["value"] <= status["goal"] or self.iterations >= status["last_iteration"]
            if is_done or self.iterations != self._round_end or not self._search_pairs():
                return

    def _search_pairs(self) -> bool:
        """Search the pairs until the slice or the round is over. Returns whether the round is."""
        status, pairs = self._progress.status, self._pairs or self._pairing(self.case)
        search = self._pair_search or WeightedSearch(pairs.case, self._new_seed(), None, pairs.case.p)
        self._pairs, self._pair_search = pairs, search
        steps = self._pair_steps + _PAIR_STEPS_PER_STEP * _round_steps(self.case.p) * self._round
        self._pairs_improved |= bool(search.run(status["deadline"] - now(), steps))
        if search.iterations < steps or status["traced"] == len(self._progress.trace):
            return False
        assert search.best is not None and self._round_end is not None
        self._round += 1
        self._round_end += _round_steps(self.case.p) * self._round
        best = min(status["value"], status["shared_value"])
        if search.best.value > _HOPELESS * best:
            self._pairs = self._pair_search = self._round_end = None
        elif not self._pairs_improved:
            self._pair_search, steps = None, 0  # The next round starts one with another seed.
        elif search.best.value < best:
            self._start_from(pairs.centers(search.best.centers))
            self._scores.penalty[:] = search._scores.penalty  # The same clients are hard to serve.
            self._advance_to(self.iterations)
            self._control["returning"] = False  # or it would walk straight back to a shared solution
        self._pair_steps, self._pairs_improved = steps, False
        return True

    def _new_seed(self) -> int:
        return random_below(self._rng, 2**32)
