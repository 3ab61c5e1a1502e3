"""Spending a campaign's `budget`: every worker stays busy on the open cases, with what has been paying.

Each open case offers two activities, searching and proving. A free worker takes the one whose next gain (a
better solution, a higher bound, or the end of a proof) is expected soonest. It keeps it for a slice of time,
and for further slices for as long as that stays the best choice.
"""

from collections import defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import count

from jobs.tasks import PROVER, Task
from runner.campaign.cases import CaseState
from runner.campaign.scheduler import FIRST_SLICE_SECONDS, Evaluate, Scheduler
from runner.storage.records import NOTHING, Run
from runner.tasks.messages import Assign

_TICK_SECONDS = 0.1
_PATIENCE_SECONDS = 0.5
"""How long a worker waits for a proof to give it a subtree, before it takes other work."""
_LONGEST_SLICE_SECONDS = 60.0


@dataclass(eq=False)
class _Activity:
    case: CaseState
    proves: bool
    spent: float = 0.0
    """Core seconds, as is `unpaid`."""
    unpaid: float = 0.0
    """Since its last gain."""
    slice_ends: dict[int, float] = field(default_factory=dict)
    """By the rank that works on it."""

    @property
    def is_open(self) -> bool:
        return not (self.case.closed or self.case.proved)

    @property
    def slice_seconds(self) -> float:
        return min(max(FIRST_SLICE_SECONDS, self.spent / 2), _LONGEST_SLICE_SECONDS)

    def seconds_to_gain(self, core_seconds_left: float, others: int) -> float:
        """A guess at what the next gain costs, given how many other ranks are at work on it.

        What has not paid for t seconds is expected to need t more. A part of all the time spent is added, so
        that a run of tiny gains cannot keep the other cases waiting. A proof closes its case, so one that
        can end within the budget counts at a fraction of its estimate, and one that cannot counts double.
        """
        guess = self.unpaid + self.spent / 4 + others * self.slice_seconds
        if not self.proves:
            return guess + FIRST_SLICE_SECONDS  # a prover searches too, so it goes first
        if (left := self.case.proof.frontier.seconds_left) is None:
            return guess
        return min(guess, left / 8 + others) if left < core_seconds_left else 2 * guess


class BudgetScheduler(Scheduler):
    def __init__(
        self,
        cases: dict[int, CaseState],
        tasks: Iterable[Task],
        evaluate: Evaluate,
        earlier: dict[Task, Run],
        deadline: float,
    ) -> None:
        """`earlier` has the runs of earlier attempts, whose time counts and whose seeds are left out."""
        super().__init__(cases, tasks, evaluate)
        self._deadline, self._last_tick = deadline, 0.0
        self._used = {task for task, run in earlier.items() if run.value != NOTHING}
        # Independent runs are there to be compared, so each runs whole, and there are no more than planned.
        self._whole = deque(task for task in self._searches if not cases[task.case].shares)
        self._activities = [_Activity(case, True) for case in cases.values() if case.spec.has_prover]
        self._activities += [_Activity(case, False) for case in cases.values() if case.shares]
        searched: dict[int, float] = defaultdict(float)
        for task, run in earlier.items():
            searched[task.case] += run.time * (task.method != PROVER)
        for each in self._activities:
            each.spent = each.case.proof.frontier.seconds if each.proves else searched[each.case.spec.key]
            each.unpaid = each.spent
        self._activity_of: dict[int, _Activity] = {}
        self._idle_since: dict[int, float] = {}

    @property
    def done(self) -> bool:
        has_work = self.queued or any(activity.is_open for activity in self._activities)
        return not self.running and (self.stopping or not has_work)

    def _tasks_to_compile(self) -> Iterable[Task]:
        yield from super()._tasks_to_compile()
        for activity in self._activities:
            if activity.is_open:
                methods = (PROVER,) if activity.proves else activity.case.spec.methods
                yield from (Task(activity.case.spec.key, method, 0) for method in methods)

    def drop(self, rank: int) -> None:
        super().drop(rank)
        if activity := self._activity_of.pop(rank, None):
            del activity.slice_ends[rank]

    def _next(self, rank: int) -> Assign | None:
        if self._now >= self._deadline:
            return None
        if not any(self._is_untried(each) for each in self._activities) and (
            task := self._dequeue(self._whole)
        ):
            return self._assign(task)
        waited = self._now - self._idle_since.setdefault(rank, self._now)
        for activity in self._ranked(rank):
            if order := self._start(activity, rank):
                del self._idle_since[rank]
                self._activity_of[rank] = activity
                activity.slice_ends[rank] = self._now + activity.slice_seconds
                return order
            if waited < _PATIENCE_SECONDS:
                break
        return None

    @staticmethod
    def _is_untried(activity: _Activity) -> bool:
        return activity.proves and activity.is_open and not (activity.spent or activity.slice_ends)

    def _ranked(self, rank: int) -> list[_Activity]:
        left = (self._deadline - self._now) * (len(self.running) + len(self._idle))
        return sorted(
            (activity for activity in self._activities if activity.is_open),
            key=lambda each: each.seconds_to_gain(left, len(each.slice_ends) - (rank in each.slice_ends)),
        )

    def _start(self, activity: _Activity, rank: int) -> Assign | None:
        case = activity.case
        if activity.proves and case.proof.lead is not None:
            return self._help(case, rank)
        if activity.proves:
            task = Task(case.spec.key, PROVER, 0)
        else:
            planned = (task for task in case.queued if task.method != PROVER)
            further = (Task(case.spec.key, method, seed) for seed in count() for method in case.spec.methods)
            task = next(task for tasks in (planned, further) for task in tasks if task not in self._used)
            self._used.add(task)
        self._claim(task)
        return self._assign(task)

    def _preempt(self) -> None:
        if self._now >= self._deadline:
            for rank in self.running:
                self._recall(rank, "stopped" if rank in self._activity_of else "interrupted")
            self.stopping = True
            for case in self.cases.values():
                self._skip_queued(case)
        elif (seconds := self._now - self._last_tick) >= _TICK_SECONDS:
            self._last_tick = self._now
            for rank, activity in self._activity_of.items():
                activity.spent += min(seconds, FIRST_SLICE_SECONDS)
                activity.unpaid += min(seconds, FIRST_SLICE_SECONDS)
                if self._now >= activity.slice_ends[rank]:
                    self._reconsider(rank, activity)

    def _reconsider(self, rank: int, activity: _Activity) -> None:
        has_helpers = rank == activity.case.proof.lead and len(activity.slice_ends) > 1
        if has_helpers or (not self._whole and self._ranked(rank)[:1] == [activity]):
            activity.slice_ends[rank] = self._now + FIRST_SLICE_SECONDS
        else:
            self._recall(rank, "stopped")

    def _gained(self, rank: int) -> None:
        if activity := self._activity_of.get(rank):
            activity.unpaid = 0.0
