"""The fewest centers that keep every client's cost within a radius.

Each p is a yes-or-no question. A search or the prover answers yes with centers, which are evaluated by the
definition. Only the prover answers no, and only once the independent checker has accepted its proof.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from kernels import checker, prover, search
from kernels.certificates.certificate import Certificate
from kernels.model import Case, Solution
from kernels.model.objective import evaluate
from kernels.model.on_demand import is_on_demand
from kernels.prover.decision import Decision, decide

_FIRST_SECONDS = 0.1
_SEARCH_SLICE = 0.01


class Fewest(NamedTuple):
    solution: Solution | None
    """The smallest set of centers found that is within the radius."""
    least_p: int
    """Every smaller p is proved impossible. It is above the number of sites if every p is."""
    proofs: dict[int, Certificate]
    """By p. Together they rule out every p below `least_p`."""


def fewest_centers(
    case: Case, radius: int, seconds: float, seed: int, missed: Callable[[Solution], None] = lambda _: None
) -> Fewest:
    """Try every p from `case.p` up, for `seconds` in all after compiling.

    Until some p is enough, `missed` is called with the best solution of each that was tried.
    """
    search.warm_up(case.problem, "weighted", case.weights is not None)
    prover.warm_up(case.problem)
    questions = _Questions(case, radius, seed, time.monotonic() + seconds, missed)
    allowance = _FIRST_SECONDS
    while questions.undecided and questions.has_time():
        questions.ask_all(allowance)
        allowance *= 4
    top = len(questions.best.centers) if questions.best else case.distances.sites + 1
    least_p = min(questions.undecided, default=top)
    return Fewest(questions.best, least_p, {p: proof for p, proof in questions.proofs.items() if p < least_p})


class _Questions:
    def __init__(
        self, case: Case, radius: int, seed: int, deadline: float, missed: Callable[[Solution], None]
    ) -> None:
        self._case, self._radius, self._seed = case, radius, seed
        self._deadline, self._missed = deadline, missed
        self.best: Solution | None = None
        self.undecided = list(range(case.p, case.distances.sites + 1))
        """The p below that of `best` that are not proved impossible, in rising order."""
        self.proofs: dict[int, Certificate] = {}
        self._nearest: dict[int, Solution] = {}
        """By p, the best solution that was not within the radius. The next search starts from it."""

    def has_time(self) -> bool:
        return time.monotonic() < self._deadline

    def ask_all(self, seconds: float) -> None:
        """Double p until it is enough, and then bisect: for the least that is, and the most that is not."""
        too_few, asked = 0, set()
        while (above := [p for p in self.undecided if p > too_few]) and self.has_time():
            p = above[len(above) // 2] if self.best else max(p for p in above if p <= 2 * above[0])
            asked.add(p)
            if not self._ask(p, seconds):
                too_few = p
        # Where a proof rules out only its own p, every p needs a try, from the smallest up.
        bisects = self._case.problem.is_monotone or is_on_demand(self._case.distances)
        while self.has_time():
            ceiling = min(asked.intersection(self.undecided) if bisects else (), default=math.inf)
            if not (rest := [p for p in self.undecided if p < ceiling and p not in asked]):
                return
            asked.add(p := rest[len(rest) // 2 if bisects else 0])
            self._ask(p, seconds)

    def _ask(self, p: int, seconds: float) -> bool:
        """Whether p centers were found. The search gets a third of the time, and the prover the rest."""
        case, end = replace(self._case, p=p), min(time.monotonic() + seconds, self._deadline)
        start = self._nearest[p].centers if p in self._nearest else None
        run = search.new_search(case, "weighted", self._seed, start)
        run.run(_SEARCH_SLICE, goal=self._radius)
        assert run.best
        steps: Decision | None = decide(case, self._radius, run.best.centers)
        answer, proving = None, 0.0
        while not answer and run.best.value > self._radius and time.monotonic() < end:
            if steps is None or 2 * (run.elapsed - _SEARCH_SLICE) < proving:
                run.run(_SEARCH_SLICE, goal=self._radius)
                continue
            began = time.monotonic()
            try:
                next(steps)
            except StopIteration as stop:
                answer, steps = stop.value, None
            proving += time.monotonic() - began
        if isinstance(answer, Certificate):
            self._rule_out(case, answer)
        elif (found := evaluate(case, (answer or run.best).centers)).value <= self._radius:
            self.best, self.undecided = found, [other for other in self.undecided if other < p]
            return True
        self._nearest[p] = run.best
        if not self.best:
            self._missed(run.best)
        return False

    def _rule_out(self, case: Case, certificate: Certificate) -> None:
        sizes = checker.ruled_out(case, self._radius, certificate)
        self.undecided = [p for p in self.undecided if p not in sizes]
        self.proofs = {p: proof for p, proof in self.proofs.items() if p not in sizes} | {case.p: certificate}
