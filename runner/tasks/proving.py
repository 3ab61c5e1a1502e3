"""A proof task: leading a case's proof, or helping with one subtree of it.

The prover needs a good incumbent, and there may be no other rank to find one. So the lead shares its time
with a search of its own, and a case that is easy to prove never waits for a search task's time limit.
"""

import math
import time
from collections.abc import Iterable, Sequence

from kernels.certificates.certificate import Certificate
from kernels.certificates.piece import Piece
from kernels.checker import check, check_piece
from kernels.model import Case, Solution
from kernels.model.objective import evaluate
from kernels.prover import Prover, Subtree
from kernels.search import new_search
from kernels.search.base import Improvement
from runner.storage.records import NOTHING, Status
from runner.tasks.channel import Channel, Outcome
from runner.tasks.messages import Assign
from runner.tasks.searching import SLICE_SECONDS, checked_best, reached, run_slice

_PUBLISH_SECONDS = 1.0
"""Checking and storing a certificate takes time, so bounds that do not close the case are spaced out."""


def run_proof(case: Case, prover: Prover, order: Assign, channel: Channel) -> Outcome:
    return (_Helper if order.role == "help" else _Lead)(case, prover, order, channel).run()


class _Helper:
    """The prover's `Exchange` and `Team`. Nothing leaves it before the checker has accepted it."""

    def __init__(self, case: Case, prover: Prover, order: Assign, channel: Channel) -> None:
        self._began = time.monotonic()
        self._case, self._prover, self._order, self._channel = case, prover, order, channel
        self._best: Solution | None = None
        self._time_to_best = 0.0
        self._status: Status | None = None

    def run(self) -> Outcome:
        has_room = self._work_on_subtree(None)
        return self._outcome(self._status or ("stopped" if has_room else "limit"), 0)

    @property
    def incumbent(self) -> Solution:
        return min(solution for solution in (self._best, self._channel.incumbent) if solution)

    def poll(self) -> bool:
        self._status = self._status or self._channel.poll()
        return self._status is None

    def found(self, centers: Iterable[int]) -> None:
        solution = evaluate(self._case, centers)
        if solution.value < self.incumbent.value:
            self._take_from_prover(solution)

    def bounded(self, certificate: Certificate) -> None:
        if certificate.lower_bound > (self._channel.lower_bound or 0):
            seconds = self._elapsed()
            reached(self.incumbent.value, certificate.lower_bound, None)
            check(self._case, certificate)
            self._channel.bounded(certificate, seconds)

    def idle(self) -> int:
        return self._channel.subtrees_wanted

    def store(self, piece: Piece) -> None:
        check_piece(self._case, piece)
        self._channel.store(piece)

    def give(self, subtree: Subtree) -> None:
        self._channel.give(subtree)

    def _work_on_subtree(self, lower_bound: int | None) -> bool:
        subtree, self._channel.subtree = self._channel.subtree, None
        assert subtree
        return self._prover.run([subtree], self, self, lower_bound)

    def _take_from_prover(self, solution: Solution, iteration: int = 0) -> None:
        self._keep(solution, [Improvement(self._elapsed(), iteration, solution.value)])

    def _keep(self, solution: Solution, trace: Sequence[Improvement]) -> None:
        self._best, self._time_to_best = solution, trace[-1].time
        self._channel.improved(solution, trace)

    def _outcome(self, status: Status, iterations: int) -> Outcome:
        value = self._best.value if self._best else NOTHING
        return Outcome(status, value, self._time_to_best, self._elapsed(), iterations)

    def _elapsed(self) -> float:
        return time.monotonic() - self._began


class _Lead(_Helper):
    def __init__(self, case: Case, prover: Prover, order: Assign, channel: Channel) -> None:
        super().__init__(case, prover, order, channel)
        self._settings = settings = order.spec.settings
        self._search = new_search(case, order.search.method, order.task.seed, settings.start, settings.k_max)
        self._searched_to_best = 0.0
        self._unpublished: Certificate | None = None
        self._next_publication = _PUBLISH_SECONDS
        self._take_trace(self._search.run(SLICE_SECONDS, max_iterations=0))

    def run(self) -> Outcome:
        while self._going_on() and self._search.elapsed < max(SLICE_SECONDS, 2 * self._searched_to_best):
            self._search_a_slice()
            if self._search.elapsed > (self._settings.proof_time_limit or math.inf) / 4:
                break
        # A search task that also leads a proof, as in `solve`, searches on if the prover gives up.
        has_room, searches_on = True, self._order.task.method == self._order.search.method
        while self._going_on() and (has_room or searches_on):
            if has_room and self._channel.subtree:
                has_room = self._work_on_subtree(self._channel.lower_bound or 0)
                self._publish()
                if has_room and self._going_on():
                    self._channel.out_of_work()
            else:
                self._search_a_slice(SLICE_SECONDS / 4)
        status = reached(self.incumbent.value, self._channel.lower_bound, None) or self._status or "limit"
        return self._outcome(status, self._search.iterations)

    def poll(self) -> bool:
        if self._unpublished and self._is_due(self._unpublished):
            self._publish()
        while self._going_on() and self._search.elapsed < self._search_allowance():
            self._search_a_slice()
        return self._status is None

    def bounded(self, certificate: Certificate) -> None:
        self._unpublished = certificate
        if self._is_due(certificate):
            self._publish()

    def _take_from_prover(self, solution: Solution, iteration: int = 0) -> None:
        self._search.offer(solution)
        super()._take_from_prover(solution, self._search.iterations)

    def _going_on(self) -> bool:
        if self._status is None:
            told = self._channel.poll()
            spent = self._elapsed() >= (self._settings.proof_time_limit or math.inf)
            assert self._best
            own = reached(self._best.value, self._channel.lower_bound, self._settings.target)
            shared = reached(self.incumbent.value, self._channel.lower_bound, None)
            self._status = own or shared or ("limit" if spent else told)
        return self._status is None

    def _search_allowance(self) -> float:
        """Up to half of the time while the search still improves, and ever less once it has stalled.

        A stalled search does not run while other workers wait for a subtree.
        """
        elapsed = self._elapsed()
        earned = max(0.0 if self.idle() else math.sqrt(elapsed) / 3, 4 * self._searched_to_best)
        return max(self._order.search_share * elapsed, min(elapsed / 2, earned))

    def _search_a_slice(self, seconds: float = SLICE_SECONDS) -> None:
        self._take_trace(run_slice(self._search, seconds, None, self._settings.target, self._channel))

    def _take_trace(self, trace: Sequence[Improvement]) -> None:
        if trace:
            self._searched_to_best = trace[-1].time
            proving_time = self._elapsed() - self._search.elapsed
            on_task_clock = [step._replace(time=step.time + proving_time) for step in trace]
            self._keep(checked_best(self._search), on_task_clock)

    def _is_due(self, certificate: Certificate) -> bool:
        return certificate.lower_bound >= self.incumbent.value or self._elapsed() >= self._next_publication

    def _publish(self) -> None:
        certificate, self._unpublished, began = self._unpublished, None, self._elapsed()
        if certificate:
            super().bounded(certificate)
            self._next_publication = self._elapsed() + max(_PUBLISH_SECONDS, 10 * (self._elapsed() - began))
