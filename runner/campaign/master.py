"""One attempt at a campaign: the scheduler, plus the workers' health, signals and the master's own file."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

from runner.campaign.scheduler import Scheduler
from runner.storage.records import Recorder, Run
from runner.storage.writing import StorageError
from runner.system.signals import Signals
from runner.tasks import messages
from runner.tasks.messages import News, Order, Prepare

_WATCH_SECONDS = 0.25


class Observer(Protocol):
    """How progress is presented."""

    def say(self, line: str) -> None: ...

    def finished(self, run: Run) -> None: ...

    def refresh(self) -> None:
        """Called a few times a second."""

    def close(self) -> None: ...


class Master:
    """A transport calls `step` until `over`, and delivers the orders that it returns."""

    def __init__(
        self,
        scheduler: Scheduler,
        prepare: Prepare,
        workers: Sequence[int],
        hang_timeout: float,
        writer: Recorder,
        progress: Observer,
        signals: Signals,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.writer = writer
        self.halted: str | None = None
        """Why the attempt ended before its work did."""
        self.storage_error: StorageError | None = None
        """Why the results could not be merged."""
        self.failures = 0
        self.hung: list[int] = []
        self.reported_runs: Counter[int] = Counter()
        """By rank."""
        self.processors: dict[str, str] = {}
        """By host."""
        self._scheduler, self._progress, self._signals, self._clock = scheduler, progress, signals, clock
        self._hang_timeout = hang_timeout
        self._prepare = prepare
        self._open: set[int] = set()
        self._orders: list[tuple[int, Order]] = []
        self._awaited: dict[int, float] = {}
        """The ranks that owe an answer, and when each was last heard."""
        self._last_watch = clock()
        self.closing = False
        for rank in workers if prepare.variants else ():
            self.add_worker(rank)

    @property
    def over(self) -> bool:
        return self.closing and not self._open

    def step(self, inbox: Iterable[tuple[int, News]]) -> list[tuple[int, Order]]:
        now = self._clock()
        for rank, news in inbox:
            if rank in self._open:
                self._handle(rank, news, now)
        if self._signals.received:
            self._halt(f"interrupted by {self._signals.received}")
        if now >= self._last_watch + _WATCH_SECONDS:
            self._watch(now)
        orders, self._orders = self._orders + self._scheduler.orders(now), []
        self._store_decisions()
        if self._scheduler.done and not self.closing:
            self.closing = True
            orders += [(rank, messages.Close()) for rank in sorted(self._open)]
        for rank, order in orders:
            if isinstance(order, messages.Assign | messages.Close):
                self._awaited.setdefault(rank, now)
        return [(rank, order) for rank, order in orders if rank in self._open]

    def _handle(self, rank: int, news: News, now: float) -> None:
        if rank in self._awaited:
            self._awaited[rank] = now
        self._scheduler.handle(rank, news)
        match news:
            case messages.Ready(host, processor):
                self.processors[host] = processor
                if not self.closing:
                    del self._awaited[rank]
            case messages.Finished(run):
                del self._awaited[rank]
                self.reported_runs[rank] += 1
                self.failures += run.status == "failed"
                self._progress.finished(run)
            case messages.Halt(reason):
                self._halt(reason)
            case messages.Closed():
                self.remove_worker(rank)

    def add_worker(self, rank: int) -> None:
        self._open.add(rank)
        self._orders.append((rank, self._prepare))
        self._awaited[rank] = self._clock()

    def remove_worker(self, rank: int) -> None:
        self._open.discard(rank)
        self._awaited.pop(rank, None)
        self._scheduler.drop(rank)

    def _halt(self, reason: str) -> None:
        if not (self.halted or self.closing):
            self.halted = reason
            self._scheduler.stop()

    def _watch(self, now: float) -> None:
        # If the master itself stood still, as in a suspended job, the workers' silence means nothing.
        if now - self._last_watch > self._hang_timeout / 2:
            self._awaited = dict.fromkeys(self._awaited, now)
        self._last_watch = now
        for rank in [rank for rank, heard in self._awaited.items() if now - heard > self._hang_timeout]:
            self._halt(f"rank {rank} is hung: nothing heard for {self._hang_timeout:g} s (hang_timeout)")
            self.hung.append(rank)
            self.remove_worker(rank)
        try:
            self.writer.check_lock()
        except StorageError as error:
            self._halt(str(error))
        self._progress.refresh()

    def _store_decisions(self) -> None:
        scheduler = self._scheduler
        for fault in scheduler.faults:
            self.failures += 1
            self._progress.say(f"error: {fault}")
        if scheduler.records or scheduler.completed_proofs:
            try:
                for run in scheduler.records:
                    self.writer.add_run(run)
                    self._progress.finished(run)
                for key, bound in scheduler.completed_proofs:
                    self.writer.add_bound(key, bound, scheduler.cases[key].proof.frontier.seconds, {})
                self.writer.flush()
            except StorageError as error:
                self._halt(str(error))
        scheduler.faults.clear()
        scheduler.records.clear()
        scheduler.completed_proofs.clear()
