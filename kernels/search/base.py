"""The interface of every search method: run for a slice of time, read the best solution, offer one."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from kernels.jit.clock import now
from kernels.model import Case, Solution
from kernels.search.progress import NO_VALUE, new_progress


class Improvement(NamedTuple):
    time: float
    iteration: int
    value: int


class Search(ABC):
    """One seeded run. Its moves depend on the seed and on what it is offered, never on the slice lengths."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.elapsed = 0.0
        """Seconds spent setting up and in slices."""
        self._progress = new_progress(case)

    @abstractmethod
    def _advance(self) -> None:
        """Run the kernel until `must_pause` or `out_of_time`. The first call records a solution."""

    def run(self, seconds: float, max_iterations: int | None = None, goal: int = -1) -> list[Improvement]:
        """Search for `seconds`, or to `max_iterations` in all, or to a value of `goal` or less."""
        status, start = self._progress.status, now()
        status["traced"], status["goal"] = 0, goal
        status["last_iteration"] = 2**62 if max_iterations is None else max_iterations
        status["deadline"], status["origin"] = start + seconds, start - self.elapsed
        self._advance()
        self.elapsed += now() - start
        return [Improvement(*row) for row in self._progress.trace[: status["traced"]].tolist()]

    def offer(self, solution: Solution) -> None:
        """Take in a solution from elsewhere. From now on only better ones count as this search's finds."""
        if solution.value < self._progress.status["shared_value"]:
            self._progress.status["shared_value"] = solution.value
            self._progress.shared[:] = solution.centers

    @property
    def best(self) -> Solution | None:
        """The best solution that this search found itself."""
        value = int(self._progress.status["value"])
        return None if value == NO_VALUE else Solution(value, tuple(sorted(self._progress.best.tolist())))

    @property
    def iterations(self) -> int:
        return int(self._progress.status["iterations"])
