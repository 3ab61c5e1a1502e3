"""The order of work for `solve`: one case at a time, with every worker on it."""

from collections.abc import Iterable
from itertools import count

from jobs.tasks import PROVER, Task
from runner.campaign.cases import CaseState
from runner.campaign.scheduler import FIRST_SLICE_SECONDS, Evaluate, Scheduler
from runner.storage.records import NOTHING, Run
from runner.tasks.messages import Assign

_LEAD = 0
"""The worker in the master's own process, which is always there."""


class SolveScheduler(Scheduler):
    """A case lasts as long as its one planned search, which also leads the proof if there is one.

    Further workers search with other seeds, or help with the proof.
    """

    def __init__(
        self, cases: dict[int, CaseState], tasks: Iterable[Task], evaluate: Evaluate, workers: int
    ) -> None:
        super().__init__(cases, (task for task in tasks if task.method != PROVER), evaluate)
        self.current: CaseState | None = None
        self.began = 0.0
        """When the current case did."""
        self._workers = workers

    def _assign(self, task: Task) -> Assign:
        order = super()._assign(task)
        if not order.spec.has_prover:
            return order
        # With no other process to search, the prover leaves its own search half of the time.
        return order._replace(role="prove", search_share=0.5 if self._workers == 1 else 0.0)

    def _idle_in_order(self) -> list[int]:
        return sorted(self._idle)

    def _next(self, rank: int) -> Assign | None:
        if rank == _LEAD:
            if not (task := self._dequeue(self._searches)):
                return None
            self.current, self.began, self._seeds = self.cases[task.case], self._now, count(task.seed + 1)
            return self._assign(task)
        if not (case := self.current) or case.closed:
            return None
        if len(self._searchers()) >= self._searches_wanted(case):
            return self._help(case, rank)
        return super()._assign(self.running[_LEAD]._replace(seed=next(self._seeds)))

    def _preempt(self) -> None:
        if case := self.current:
            for rank in self._searchers()[self._searches_wanted(case) :]:
                self._recall(rank, "stopped")

    def _ended(self, run: Run, preempted: bool) -> None:
        if self.current and _LEAD not in self.running:
            for rank in self.current.running:
                self._recall(rank, "stopped")
            if self.current.spec.has_prover:
                task = Task(run.task.case, PROVER, 0)
                self.records.append(run._replace(task=task, value=NOTHING, time_to_best=0, iterations=0))
            self.current = None

    def _searchers(self) -> list[int]:
        return [rank for rank, task in self.running.items() if rank != _LEAD and task.method != PROVER]

    def _searches_wanted(self, case: CaseState) -> int:
        """All further workers search, unless the proof can be ended in the time that is left."""
        left, limit = case.proof.frontier.seconds_left, case.spec.settings.proof_time_limit
        if limit is None or not case.proof.has_room:
            return self._workers
        if left is None:  # Its size is not known before it has branched, and some provers never do.
            is_young = self._now < self.began + FIRST_SLICE_SECONDS
            return (self._workers + 1) // 2 if is_young else self._workers
        in_sight = left < 2 * self._workers * (self.began + limit - self._now)
        return self._workers // 4 if in_sight else self._workers
