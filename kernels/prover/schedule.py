"""Which radius to work on, and for how long.

One tree, the summit, asks for anything better than the incumbent: its proof closes the case. Beside it a
ladder of smaller trees bisects the gap under a growing time allowance, so that a case that stays open
still gets a good lower bound, and a poor incumbent gets replaced.
"""

import time
from typing import TYPE_CHECKING

from kernels.model import Case, Solution
from kernels.prover.tree import Tree

if TYPE_CHECKING:
    from kernels.prover import Exchange

_POLL_SECONDS = 0.04
_FIRST_ALLOWANCE = 0.25
_SIGHT = 300.0
"""A tree's end is in sight if, at its pace so far, it takes fewer seconds than this."""


class _Attempt:
    """A tree, and the processor time that it has had."""

    def __init__(self, case: Case, radius: int) -> None:
        self.tree, self.spent = Tree(case, radius), 0.0
        self.is_over = False
        self._steps = self.tree.steps()

    def step(self) -> float:
        began = time.thread_time()
        self.is_over = next(self._steps, True) is True
        seconds = time.thread_time() - began
        self.spent += seconds
        return seconds


class Schedule:
    def __init__(self, case: Case, lower_bound: int, exchange: "Exchange") -> None:
        self._case, self._exchange = case, exchange
        self._lower, self._upper = lower_bound, exchange.incumbent.value
        self._summit: _Attempt | None = None
        self._rung: _Attempt | None = None
        self._ceiling = self._upper
        """The least radius that was too hard for the ladder's present allowance."""
        self._beyond_room = self._upper
        """The least radius whose proof has outgrown its memory."""
        self._allowance = _FIRST_ALLOWANCE
        self._summit_credit = _FIRST_ALLOWANCE
        """Seconds that the summit may take before the ladder has its turn."""

    def run(self) -> None:
        next_poll = 0.0
        while self._lower < self._upper:
            if time.monotonic() >= next_poll:
                if not self._exchange.poll():
                    return
                next_poll = time.monotonic() + _POLL_SECONDS
                self._upper = min(self._upper, self._exchange.incumbent.value)
                continue
            summit_is_open = self._upper <= self._beyond_room
            ladder_is_open = min(self._upper - 1, self._beyond_room) > self._lower
            if summit_is_open and (self._summit_credit > 0 or not ladder_is_open):
                self._climb_summit()
            elif ladder_is_open:
                self._climb_ladder()
            else:
                return

    def _climb_summit(self) -> None:
        if self._summit is None or self._summit.tree.radius >= self._upper:
            self._summit = _Attempt(self._case, self._upper - 1)
        self._summit_credit -= self._summit.step()
        self._publish(self._summit)

    def _climb_ladder(self) -> None:
        if self._rung is None or not self._lower <= self._rung.tree.radius < self._upper - 1:
            self._rung = _Attempt(self._case, self._next_radius())
        rung = self._rung
        self._summit_credit += rung.step() * self._summit_share()
        self._publish(rung)
        if rung.spent > self._allowance and rung.tree.radius > self._lower:
            self._ceiling, self._rung = rung.tree.radius, None

    def _next_radius(self) -> int:
        top = min(self._upper - 1, self._beyond_room)
        if min(self._ceiling, top) - self._lower <= (top - self._lower) // 16:
            self._ceiling, self._allowance = top, 4 * self._allowance
        return (self._lower + min(self._ceiling, top) - 1) // 2

    def _summit_share(self) -> float:
        """The summit's seconds for each of the ladder's: more if its end is in sight."""
        in_sight = self._summit is not None and self._summit.spent < _SIGHT * self._summit.tree.progress
        return 4.0 if in_sight else 0.5

    def _publish(self, attempt: _Attempt) -> None:
        tree, outcome = attempt.tree, attempt.tree.outcome
        if isinstance(outcome, Solution):
            if outcome.value > tree.radius:
                raise RuntimeError("the separator passed a solution that the objective rejects")
            self._upper = outcome.value
            self._exchange.found(outcome.centers)
        elif outcome is not None:
            self._lower = outcome.lower_bound
            self._exchange.bounded(outcome)
        elif attempt.is_over:
            self._beyond_room, self._rung = min(self._beyond_room, tree.radius), None
