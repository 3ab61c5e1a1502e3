"""What to dispatch, what to share and when to stop."""

import time
from collections import deque
from collections.abc import Callable, Iterable

from jobs.tasks import PROVER, Task
from kernels.model import Solution
from runner.campaign.cases import CaseState
from runner.storage.records import Run
from runner.tasks.messages import Assign, Bounded, Finished, Found, News, Order, Ready, Stop

FIRST_TURN_SECONDS = 5.0
"""A prover that takes longer makes way for those that have not had a turn, and starts again after them."""


class Scheduler:
    """Takes news in through `handle`, and gives orders out through `orders`."""

    def __init__(
        self,
        cases: dict[int, CaseState],
        tasks: Iterable[Task],
        evaluate: Callable[[CaseState, tuple[int, ...]], Solution],
    ) -> None:
        self.cases = cases
        self.running: dict[int, Task] = {}
        """By rank."""
        self.queued = 0
        self.stopping = False
        self.skipped: list[Run] = []
        """For the caller to store and clear, as is `faults`."""
        self.faults: list[str] = []
        self._evaluate = evaluate
        self._new_provers: deque[Task] = deque()
        self._paused_provers: deque[Task] = deque()
        self._searches: deque[Task] = deque()
        self._first_turns: dict[int, float] = {}
        self._pausing: set[int] = set()
        self._idle: deque[int] = deque()
        self._changed: dict[CaseState, None] = {}
        self._orders: list[tuple[int, Order]] = []
        for task in tasks:
            self._enqueue(task, self._new_provers if task.method == PROVER else self._searches)
        for case in cases.values():
            if case.closed:
                self._close(case)

    @property
    def done(self) -> bool:
        return not self.running and (self.stopping or not self.queued)

    def handle(self, rank: int, news: News) -> None:
        match news:
            case Ready():
                self._idle.append(rank)
            case Found(solution):
                self._take_solution(self.cases[self.running[rank].case], solution, rank)
            case Bounded(lower_bound):
                case = self.cases[self.running[rank].case]
                if lower_bound > (case.lower_bound or 0):
                    case.lower_bound = lower_bound
                    self._note_change(case)
            case Finished(run):
                pausing = rank in self._pausing
                self.drop(rank)
                self._idle.append(rank)
                if pausing and run.status == "interrupted":
                    self._enqueue(run.task, self._paused_provers)
                    if (case := self.cases[run.task.case]).closed:
                        self._skip_queued(case)

    def drop(self, rank: int) -> None:
        """The rank's task, if it has one, is no longer running."""
        self._first_turns.pop(rank, None)
        self._pausing.discard(rank)
        if task := self.running.pop(rank, None):
            del self.cases[task.case].running[rank]

    def stop(self) -> None:
        """Interrupt every task and start no more."""
        if not self.stopping:
            self.stopping = True
            self._orders += [(rank, Stop("interrupted")) for rank in self.running]

    def orders(self, now: float) -> list[tuple[int, Order]]:
        """All that is due. A case that has changed many times since the last call is announced once."""
        for case in self._changed:
            if not case.closed:
                self._orders += [(rank, case.news_for(task)) for rank, task in self._listeners(case)]
        self._changed.clear()
        while self._idle and self.queued and not self.stopping:
            self._dispatch(self._idle.popleft(), now)
        self._pause_slow_provers(now)
        orders, self._orders = self._orders, []
        return orders

    def _listeners(self, case: CaseState) -> Iterable[tuple[int, Task]]:
        if case.spec.settings.sharing != "none":
            return case.running.items()
        return [(rank, task) for rank, task in case.running.items() if task.method == PROVER]

    def _enqueue(self, task: Task, queue: deque[Task]) -> None:
        queue.append(task)
        self.cases[task.case].queued[task] = None
        self.queued += 1

    def _dispatch(self, rank: int, now: float) -> None:
        """Skipped tasks are still in the queues, and are dropped here."""
        while True:
            queue = self._new_provers or self._paused_provers or self._searches
            task = queue.popleft()
            if task in (case := self.cases[task.case]).queued:
                break
        del case.queued[task]
        self.queued -= 1
        self.running[rank] = case.running[rank] = task
        if queue is self._new_provers:
            self._first_turns[rank] = now
        self._orders.append((rank, Assign(task, case.spec, *case.news_for(task))))

    def _pause_slow_provers(self, now: float) -> None:
        while len(self._pausing) < len(self._new_provers) and self._first_turns:
            rank, began = next(iter(self._first_turns.items()))
            if now < began + FIRST_TURN_SECONDS:
                return
            del self._first_turns[rank]
            self._pausing.add(rank)
            self._orders.append((rank, Stop("interrupted")))

    def _take_solution(self, case: CaseState, claim: Solution, rank: int) -> None:
        if case.incumbent and claim.value >= case.incumbent.value:
            return
        try:
            believed = self._evaluate(case, claim.centers) == claim
        except ValueError:
            believed = False
        if believed:
            case.incumbent = claim
            self._note_change(case)
        else:
            self.faults.append(f"{case.spec.name}: rank {rank} sent a solution that is not worth its value")

    def _note_change(self, case: CaseState) -> None:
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
        self.skipped += [Run(task, "skipped", now, now) for task in case.queued]
        self.queued -= len(case.queued)
        case.queued.clear()
