"""What to dispatch, what to share and when to stop."""

import time
from collections import deque
from collections.abc import Callable, Iterable
from typing import TypeAlias

from jobs.tasks import PROVER, CaseSpec, Task
from kernels.model import Solution
from runner.campaign.cases import CaseState
from runner.storage.records import Run, Status
from runner.tasks.messages import (
    Assign,
    Bounded,
    Continue,
    Finished,
    Found,
    Gave,
    Kernels,
    News,
    Order,
    OutOfWork,
    Ready,
    Share,
    Stop,
    Stored,
)

Evaluate: TypeAlias = Callable[[CaseSpec, tuple[int, ...]], Solution]

FIRST_SLICE_SECONDS = 5.0
"""A prover that takes longer is paused for those that have not started, and goes on after them."""


class Scheduler:
    """Takes news in through `handle`, and gives orders out through `orders`. It runs the tasks in order.

    A subclass chooses another order through `_next`, `_preempt`, `_ended` and `_gained`.
    """

    def __init__(self, cases: dict[int, CaseState], tasks: Iterable[Task], evaluate: Evaluate) -> None:
        self.cases = cases
        self.running: dict[int, Task] = {}
        """By rank."""
        self.queued = 0
        self.stopping = False
        self.records: list[Run] = []
        """Runs that no worker stores, such as skipped ones. The caller stores and clears them."""
        self.completed_proofs: list[tuple[int, int]] = []
        """The case and bound of each split proof that has ended, also to be stored and cleared."""
        self.faults: list[str] = []
        """For the caller to report and clear."""
        self._evaluate = evaluate
        self._now = 0.0
        self._new_provers: deque[Task] = deque()
        self._paused_provers: deque[Task] = deque()
        self._searches: deque[Task] = deque()
        self._first_slices: dict[int, float] = {}
        """By rank, when a new prover started there."""
        self._preempted: set[int] = set()
        self._idle: deque[int] = deque()
        self._changed: dict[CaseState, None] = {}
        self._proving: dict[CaseState, None] = {}
        """The cases whose proofs have a lead."""
        self._orders: list[tuple[int, Order]] = []
        for task in tasks:
            self._enqueue(task, self._new_provers if task.method == PROVER else self._searches)
        for case in cases.values():
            if case.closed:
                self._close(case)

    @property
    def done(self) -> bool:
        return not self.running and (self.stopping or not self.queued)

    def variants(self) -> tuple[Kernels, ...]:
        """Those whose kernels the workers will need."""
        orders = map(self._assign, self._tasks_to_compile())
        return tuple(sorted({variant for order in orders for variant in order.variants}))

    def _tasks_to_compile(self) -> Iterable[Task]:
        return {(case, task.method): task for case in self.cases.values() for task in case.queued}.values()

    def handle(self, rank: int, news: News) -> None:
        if isinstance(news, Ready):
            self._idle.append(rank)
        if rank not in self.running:
            return
        case = self.cases[self.running[rank].case]
        match news:
            case Found(solution):
                self._take_solution(case, solution, rank)
            case Bounded(lower_bound):
                self._take_bound(case, lower_bound, rank)
            case Stored(summary):
                case.proof.stored(rank, summary)
                if (bound := case.proof.frontier.lower_bound) is not None:
                    self.completed_proofs.append((case.spec.key, bound))
                    self._take_bound(case, bound, rank)
            case Gave(subtree):
                case.proof.gave(rank, subtree)
            case OutOfWork():
                case.proof.release(rank)
                case.proof.lead_is_waiting = True
            case Finished(run):
                preempted = rank in self._preempted
                if (
                    run.task.method == PROVER
                    and rank != case.proof.lead
                    and run.status in ("limit", "failed")
                ):
                    case.proof.has_room = False
                self.drop(rank)
                self._idle.append(rank)
                self._ended(run, preempted)

    def drop(self, rank: int) -> None:
        """The rank has no task any more, and is not waiting for one."""
        self._first_slices.pop(rank, None)
        self._preempted.discard(rank)
        if task := self.running.pop(rank, None):
            case = self.cases[task.case]
            del case.running[rank]
            case.proof.release(rank)
            if rank == case.proof.lead:
                self._end_proof(case)
        elif rank in self._idle:
            self._idle.remove(rank)

    def stop(self, status: Status = "interrupted") -> None:
        """End every task and start no more."""
        if not self.stopping:
            self.stopping = True
            self._orders += [(rank, Stop(status)) for rank in self.running]

    def orders(self, now: float) -> list[tuple[int, Order]]:
        """All that is due. A case that has changed many times since the last call is announced once."""
        self._now = now
        for case in self._changed:
            if not case.closed:
                self._orders += [(rank, case.news_for(task)) for rank, task in case.listeners()]
        self._changed.clear()
        if not self.stopping:
            self._dispatch()
            self._preempt()
        orders, self._orders = self._orders, []
        return orders

    def _dispatch(self) -> None:
        for case in self._proving:
            proof = case.proof
            if proof.lead is not None and proof.lead_is_waiting and (subtree := proof.take(proof.lead)):
                proof.lead_is_waiting = False
                self._orders.append((proof.lead, Continue(subtree)))
        for rank in self._idle_in_order():
            if not (order := self._next(rank)):
                break
            self._idle.remove(rank)
            case = self.cases[order.task.case]
            self.running[rank] = case.running[rank] = order.task
            if order.role == "prove":
                case.proof.lead, self._proving[case] = rank, None
                order = order._replace(subtree=case.proof.take(rank))
            self._orders.append((rank, order))
        for case in self._proving:
            self._orders += [(rank, Share()) for rank in case.proof.ranks_to_ask(len(self._idle))]

    def _idle_in_order(self) -> list[int]:
        return list(self._idle)

    def _next(self, rank: int) -> Assign | None:
        """The work for an idle rank."""
        if task := self._dequeue(self._new_provers):
            self._first_slices[rank] = self._now
        task = task or self._dequeue(self._paused_provers) or self._dequeue(self._searches)
        if task:
            return self._assign(task)
        return next(filter(None, (self._help(case, rank) for case in self._proving)), None)

    def _help(self, case: CaseState, rank: int) -> Assign | None:
        """A free subtree of a running proof. Helpers are provers with a seed above 0."""
        is_wanted = case in self._proving and case.proof.has_room and not (case.proved or case.closed)
        if not (is_wanted and case.incumbent and (subtree := case.proof.take(rank))):
            return None
        return self._assign(Task(case.spec.key, PROVER, rank + 1))._replace(role="help", subtree=subtree)

    def _end_proof(self, case: CaseState) -> None:
        del self._proving[case]
        case.proof.lead, case.proof.lead_is_waiting = None, False
        for rank, task in case.running.items():
            if task.method == PROVER:
                self._recall(rank, "stopped")

    def _preempt(self) -> None:
        """Stop tasks whose ranks have better things to do."""
        while len(self._preempted) < len(self._new_provers) and self._first_slices:
            rank, began = next(iter(self._first_slices.items()))
            if self._now < began + FIRST_SLICE_SECONDS:
                return
            del self._first_slices[rank]
            self._recall(rank, "interrupted")

    def _ended(self, run: Run, preempted: bool) -> None:
        if preempted and run.status == "interrupted" and not self.stopping:
            self._enqueue(run.task, self._paused_provers)
            if (case := self.cases[run.task.case]).closed:
                self._skip_queued(case)

    def _gained(self, rank: int) -> None:
        """The rank's task has improved its case's solution or bound."""

    def _assign(self, task: Task) -> Assign:
        case = self.cases[task.case]
        return Assign(task, case.spec, *case.news_for(task), "prove" if task.method == PROVER else "search")

    def _recall(self, rank: int, status: Status) -> None:
        if rank not in self._preempted:
            self._preempted.add(rank)
            self._orders.append((rank, Stop(status)))

    def _enqueue(self, task: Task, queue: deque[Task]) -> None:
        queue.append(task)
        self.cases[task.case].queued[task] = None
        self.queued += 1

    def _dequeue(self, queue: deque[Task]) -> Task | None:
        """Tasks that were skipped, or taken out of order, are still in the queues and are dropped here."""
        while queue:
            if self._claim(task := queue.popleft()):
                return task
        return None

    def _claim(self, task: Task) -> bool:
        """Take a task out of those that wait, if it is one of them."""
        if is_queued := task in (queued := self.cases[task.case].queued):
            del queued[task]
            self.queued -= 1
        return is_queued

    def _take_solution(self, case: CaseState, claim: Solution, rank: int) -> None:
        if case.incumbent and claim.value >= case.incumbent.value:
            return
        try:
            believed = self._evaluate(case.spec, claim.centers) == claim
        except ValueError:
            believed = False
        if believed:
            case.incumbent = claim
            self._note_change(case, rank)
        else:
            self.faults.append(f"{case.spec.name}: rank {rank} sent a solution that is not worth its value")

    def _take_bound(self, case: CaseState, lower_bound: int, rank: int) -> None:
        if lower_bound > (case.lower_bound or 0):
            case.lower_bound = lower_bound
            self._note_change(case, rank)

    def _note_change(self, case: CaseState, rank: int) -> None:
        self._gained(rank)
        self._changed[case] = None
        if case.incumbent and case.incumbent.value < (case.lower_bound or 0):
            self.faults.append(
                f"{case.spec.name}: a solution contradicts the lower bound, so nothing is proved"
            )
        if case.closed:
            self._close(case)

    def _close(self, case: CaseState) -> None:
        for rank, task in case.running.items():
            self._orders += [(rank, case.news_for(task)), (rank, Stop("stopped"))]
        self._skip_queued(case)

    def _skip_queued(self, case: CaseState) -> None:
        now = time.time()
        self.records += [Run(task, "skipped", now, now) for task in case.queued]
        self.queued -= len(case.queued)
        case.queued.clear()
