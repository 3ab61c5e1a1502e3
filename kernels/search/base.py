"""The face that every search method shows: run a slice, read the best solution, take in another's."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from kernels.jit.clock import now
from kernels.model import Case, Solution
from kernels.search.ledger import NO_VALUE, new_ledger


class Improvement(NamedTuple):
    time: float
    iteration: int
    value: int


class Search(ABC):
    """One seeded run. Its course depends on the seed and on what it is offered, never on the slices."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.elapsed = 0.0
        """Seconds spent setting up and in slices."""
        self._ledger = new_ledger(case.p)

    @abstractmethod
    def _advance(self) -> None:
        """Run the kernel until `must_pause` or `out_of_time`. The first call records a solution."""

    def run(self, seconds: float, max_iterations: int | None = None, goal: int = -1) -> list[Improvement]:
        """Search for `seconds`, or to `max_iterations` in all, or to a value of `goal` or less."""
        tally, start = self._ledger.tally, now()
        tally["traced"], tally["goal"] = 0, goal
        tally["last_iteration"] = 2**62 if max_iterations is None else max_iterations
        tally["deadline"], tally["origin"] = start + seconds, start - self.elapsed
        self._advance()
        self.elapsed += now() - start
        return [Improvement(*row) for row in self._ledger.trace[: tally["traced"]].tolist()]

    def offer(self, solution: Solution) -> None:
        """Take in a solution from elsewhere. From now on only better ones count as this search's finds."""
        if solution.value < self._ledger.tally["shared_value"]:
            self._ledger.tally["shared_value"] = solution.value
            self._ledger.shared[:] = solution.centers

    @property
    def best(self) -> Solution | None:
        """The best solution that this search found itself."""
        value = int(self._ledger.tally["value"])
        return None if value == NO_VALUE else Solution(value, tuple(sorted(self._ledger.best.tolist())))

    @property
    def iterations(self) -> int:
        return int(self._ledger.tally["iterations"])
