"""The fewest centers that keep every client's cost within a radius.

Each p is a yes-or-no question. A search or the prover's tree answers yes with centers, which are evaluated by
the definition. Only a tree answers no, and only once the independent checker has accepted its proof.
"""

import time
from dataclasses import replace
from typing import NamedTuple

from kernels import checker, prover, search
from kernels.model import Case, Solution
from kernels.model.objective import evaluate
from kernels.prover.tree import Tree

_FIRST_SECONDS = 0.1
_SEARCH_SLICE = 0.01


class Fewest(NamedTuple):
    solution: Solution | None
    """The smallest set of centers found that is within the radius."""
    least_p: int
    """Every smaller p is proved impossible. It is above the number of sites if every p is."""


def fewest_centers(case: Case, radius: int, seconds: float, seed: int) -> Fewest:
    """Try every p from `case.p` up, for `seconds` in all after compiling."""
    search.warm_up(case.problem, "weighted", case.weights is not None)
    prover.warm_up(case.problem)
    questions = _Questions(case, radius, seed, time.monotonic() + seconds)
    allowance = _FIRST_SECONDS
    while questions.undecided and questions.has_time():
        questions.ask_all(allowance)
        allowance *= 4
    top = len(questions.best.centers) if questions.best else case.distances.sites + 1
    return Fewest(questions.best, min(questions.undecided, default=top))


class _Questions:
    def __init__(self, case: Case, radius: int, seed: int, deadline: float) -> None:
        self._case, self._radius, self._seed = case, radius, seed
        self._deadline = deadline
        self.best: Solution | None = None
        self.undecided = list(range(case.p, case.distances.sites + 1))
        """The p below that of `best` that are not proved impossible, in rising order."""

    def has_time(self) -> bool:
        return time.monotonic() < self._deadline

    def ask_all(self, seconds: float) -> None:
        """Double p until it is enough, and then bisect. Where that may skip an answer, ask the rest too."""
        too_few, asked = 0, set()
        while (above := [p for p in self.undecided if p > too_few]) and self.has_time():
            p = above[len(above) // 2] if self.best else max(p for p in above if p <= 2 * above[0])
            asked.add(p)
            if not self._ask(p, seconds):
                too_few = p
        for p in [] if self._case.problem.is_monotone else list(self.undecided):
            if p not in asked and p in self.undecided and self.has_time():
                self._ask(p, seconds)

    def _ask(self, p: int, seconds: float) -> bool:
        """Whether p centers were found. The search gets a third of the time, and the tree the rest."""
        case, end = replace(self._case, p=p), time.monotonic() + seconds
        run, tree = search.new_search(case, "weighted", self._seed), Tree(case, self._radius)
        steps, proving = tree.steps(), 0.0
        while time.monotonic() < end and self.has_time():
            if 2 * (run.elapsed - _SEARCH_SLICE) <= proving or not run.best:
                run.run(_SEARCH_SLICE, goal=self._radius)
            began = time.monotonic()
            is_over = next(steps, True) is True
            proving += time.monotonic() - began
            for found in filter(None, (run.best, tree.solution)):
                if found.value <= self._radius and evaluate(case, found.centers) == found:
                    self.best, self.undecided = found, [other for other in self.undecided if other < p]
                    return True
            if is_over:
                if not tree.stack:  # Otherwise the tree has outgrown its memory.
                    self._rule_out(case, tree)
                break
        return False

    def _rule_out(self, case: Case, tree: Tree) -> None:
        certificate = tree.certificate()
        if certificate.lower_bound <= self._radius or not checker.check(case, certificate):
            raise checker.InvalidProof(f"the proof for p = {case.p} does not reach the radius")
        lowest = 0 if case.problem.is_monotone else case.p
        self.undecided = [p for p in self.undecided if not lowest <= p <= case.p]
