"""The `Search` that runs the loop of the papers' methods."""

from typing import Any

import numpy as np

from kernels.model import Case
from kernels.search.base import Search
from kernels.search.progress import NO_VALUE
from kernels.search.vns.loop import advance, begin
from kernels.search.vns.run import draw, new_run


class Vns(Search):
    """A run of `method` (see `loop`) from `start`, or from random centers."""

    def __init__(self, case: Case, seed: int, start: tuple[int, ...] | None, method: Any) -> None:
        super().__init__(case)
        self._state = case.problem.interchange_moves().new_state(case)
        self._run = new_run(self._state.tables, seed)
        self._method = method._replace(k_max=_usable_k_max(case, method))
        self._begun_at = NO_VALUE
        """The value of the solution that the loop last began from."""
        self._arrange(start or ())
        if not start:
            for slot in range(len(case.fixed), case.p):
                draw(self._run.rng, self._state.tables.sites, slot)

    def _advance(self) -> None:
        status = self._progress.status
        if self._begun_at == NO_VALUE:
            self._begin()
        if status["shared_value"] < min(status["value"], self._begun_at):
            self._arrange(tuple(self._progress.shared))
            self._begin()
        advance(self._method, self._run, self._state, self._progress)

    def _begin(self) -> None:
        begin(self._run, self._state, self._progress)
        self._begun_at = int(self._run.stage["value"])

    def _arrange(self, centers: tuple[int, ...]) -> None:
        """Order the sites: the fixed ones, the rest of `centers`, the others."""
        group = np.full(self.case.distances.sites, 2)
        group[list(centers)] = 1
        group[list(self.case.fixed)] = 0
        self._state.tables.sites[:] = group.argsort(kind="stable")


def _usable_k_max(case: Case, method: Any) -> int:
    """0 if the case has only one solution. A guided shake may change a slot twice, so it has no other cap."""
    most_changes = min(case.p - len(case.fixed), case.distances.sites - case.p)
    return int(method.k_max if method.guided_shake and most_changes else min(method.k_max, most_changes))
