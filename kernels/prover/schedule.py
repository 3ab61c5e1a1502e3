"""How a worker spends its time on a case, and when it stores a piece or gives a subtree away.

The main tree looks for anything better than the incumbent, so its proof closes the case. It is the one tree
that is shared and stored in pieces. Beside it, one worker bisects the gap with smaller trees, so that a case
that stays open still gets a good lower bound, and a poor incumbent gets replaced.
"""

import time
from collections.abc import Sequence

from kernels.certificates.piece import ROOT
from kernels.model import Case
from kernels.prover import Exchange, Subtree, Team
from kernels.prover.bisection import FIRST_ALLOWANCE, Bisection, TimedTree
from kernels.prover.tree import Tree

_POLL_SECONDS = 0.01
_PIECE_SECONDS, _PIECE_BYTES = 5.0, 2**25
_SECONDS_BEFORE_SHARING = 0.25
"""Until then a tree may end, or start again for a better incumbent, without troubling anyone."""
_QUICK_ROOT_SECONDS = 2.0
"""If the root takes longer, bisection goes on beside it while workers wait, so that bounds come early."""
_LEAST_GIFT = 0.02
"""A subtree with less than this share of a worker's work is not worth moving."""
_SIGHT = 600.0
"""A tree's end is in sight if, at its pace so far, it takes fewer seconds than this."""


class Schedule:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._tree: Tree | None = None
        self._bisection: Bisection | None = None
        self._first_radius = -1
        """The radius at which this worker began on the main tree."""

    def run(
        self,
        subtrees: Sequence[Subtree],
        exchange: Exchange,
        team: Team | None,
        lower_bound: int | None = None,
    ) -> bool:
        self._exchange, self._team = exchange, team
        self._lower, self._upper = lower_bound or 0, exchange.incumbent.value
        self._begin(subtrees)
        bisection = self._bisection = self._bisection or Bisection(self._case, self._upper)
        next_poll = 0.0
        credit = FIRST_ALLOWANCE  # seconds that the main tree may take before bisection has a go
        while self._lower < self._upper and self._main.tree.stack:
            if time.monotonic() >= next_poll:
                if not exchange.poll():
                    break
                self._follow_incumbent()
                self._serve_team()
                next_poll = time.monotonic() + _POLL_SECONDS
                if self._lower >= self._upper:
                    break
            # A main tree that began at a larger radius may be slower than a fresh one, which is tried too.
            top = min(self._upper - (self._first_radius < self._upper), bisection.too_large)
            may_bisect = lower_bound is not None and self._lower < top and not self._is_awaited()
            if not self._main.is_over and (credit > 0 or not may_bisect):
                credit -= self._main.step() * may_bisect
                self._publish(self._main)
            elif may_bisect:
                attempt = bisection.attempt(self._lower, top)
                credit += attempt.step() * self._main_seconds_per_second()
                self._publish(attempt)
            else:
                break
        if self._lower < self._upper:
            self._store_piece()
        return not (self._main.is_over and self._main.tree.stack)

    def _begin(self, subtrees: Sequence[Subtree]) -> None:
        if self._tree is None or any(subtree.node == ROOT for subtree in subtrees):
            self._tree, self._first_radius = Tree(self._case, self._upper - 1), self._upper - 1
        self._tree.radius = min(self._tree.radius, self._upper - 1)
        self._tree.take(subtrees)
        self._main, self._share = TimedTree(self._tree), self._tree.open_share
        self._stored_seconds, self._next_piece = 0.0, time.monotonic() + _PIECE_SECONDS

    def _follow_incumbent(self) -> None:
        """Lower the radius. A tree that nobody else knows of starts again, to branch as suits the new one."""
        self._upper, tree = min(self._upper, self._exchange.incumbent.value), self._main.tree
        if tree.is_whole and self._first_radius >= self._upper:
            self._begin([Subtree(ROOT)])
        tree.radius = min(tree.radius, self._upper - 1)

    def _publish(self, attempt: TimedTree) -> None:
        tree = attempt.tree
        if tree.solution is not None and tree.solution.value < self._upper:
            self._upper = tree.solution.value
            self._exchange.found(tree.solution.centers)
            self._follow_incumbent()
        elif not tree.stack and tree.is_whole:
            self._lower = tree.radius + 1
            self._exchange.bounded(tree.certificate())
        elif attempt.is_over and tree.stack and self._bisection:
            self._bisection.too_large = min(self._bisection.too_large, tree.radius)

    def _is_awaited(self) -> bool:
        """Whether other workers are idle until the main tree has branched, which should be soon."""
        is_branching = self._main.tree.nodes > 0 or self._main.seconds < _QUICK_ROOT_SECONDS
        return self._team is not None and self._team.idle() > 0 and is_branching and not self._main.is_over

    def _serve_team(self) -> None:
        if self._team is None:
            return
        tree = self._main.tree
        may_share = not self._main.is_over and (
            not tree.is_whole or self._main.seconds >= _SECONDS_BEFORE_SHARING
        )
        gifts = []
        if may_share and (wanted := self._team.idle()) > 0:
            least = _LEAST_GIFT * tree.open_share
            gifts = [node for node in tree.stack[:-1] if node.share >= least]
            gifts = sorted(gifts, key=lambda node: -node.share)[:wanted]
        is_due = time.monotonic() >= self._next_piece or tree.recorder.size > _PIECE_BYTES
        if is_due or not all(node.is_root for node in gifts):
            self._store_piece()
        for node in gifts:
            self._share -= node.share
            self._team.give(tree.give(node))

    def _store_piece(self) -> None:
        if self._team is not None and self._main.tree.recorder.nodes:
            self._team.store(self._main.tree.piece(self._main.seconds - self._stored_seconds))
            self._stored_seconds, self._next_piece = self._main.seconds, time.monotonic() + _PIECE_SECONDS

    def _main_seconds_per_second(self) -> float:
        """The main tree's seconds for each second of bisection."""
        tree = self._main.tree
        if self._main.seconds < _SIGHT * (self._share - tree.open_share):
            return 10.0
        return 0.5 if tree.is_whole else 1.0
