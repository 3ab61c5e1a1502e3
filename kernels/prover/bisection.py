"""Raising the lower bound with small whole trees, for a case whose main tree may never end."""

import time

from kernels.model import Case
from kernels.prover.tree import Tree

FIRST_ALLOWANCE = 0.25


class TimedTree:
    """A tree, and the processor time that it has had."""

    def __init__(self, tree: Tree) -> None:
        self.tree, self.seconds, self.is_over = tree, 0.0, False
        self._steps = tree.steps()

    def step(self) -> float:
        began = time.thread_time()
        self.is_over = next(self._steps, True) is True
        seconds = time.thread_time() - began
        self.seconds += seconds
        return seconds


class Bisection:
    """Tries the radius halfway between the lower bound and the least radius that has been too hard.

    A radius is too hard if its tree takes longer than an allowance. When no radius is left to try, the
    allowance grows fourfold and the hard radii get another try.
    """

    def __init__(self, case: Case, upper: int) -> None:
        self.too_large = upper
        """The least radius whose tree has outgrown its memory."""
        self._case, self._too_hard, self._allowance = case, upper, FIRST_ALLOWANCE
        self._attempt: TimedTree | None = None

    def attempt(self, lower: int, top: int) -> TimedTree:
        """The tree to work on next. Its radius is at least `lower`, and below `top`."""
        attempt = self._attempt
        if (
            attempt
            and not attempt.is_over
            and lower <= attempt.tree.radius < top
            and not attempt.tree.solution
        ):
            if attempt.seconds <= self._allowance or attempt.tree.radius == lower:
                return attempt
            self._too_hard = attempt.tree.radius
        if min(self._too_hard, top) - lower <= (top - lower) // 16:
            self._too_hard, self._allowance = top, 4 * self._allowance
        self._attempt = TimedTree(Tree(self._case, (lower + min(self._too_hard, top) - 1) // 2))
        return self._attempt
