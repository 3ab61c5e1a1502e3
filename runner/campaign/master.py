"""One attempt at a campaign: the scheduler, plus the workers' health, signals and the master's own file."""

import time
from collections.abc import Callable, Iterable, Sequence

from runner.campaign.progress import Progress
from runner.campaign.scheduler import Scheduler
from runner.storage.rank_writer import RankWriter
from runner.storage.writing import StorageError
from runner.system.signals import Signals
from runner.tasks import messages
from runner.tasks.messages import News, Order, Prepare

_WATCH_SECONDS = 0.25


class Master:
    """A transport calls `step` until `over`, and delivers the orders that it returns."""

    def __init__(
        self,
        scheduler: Scheduler,
        prepare: Prepare,
        workers: Sequence[int],
        hang_timeout: float,
        writer: RankWriter,
        progress: Progress,
        signals: Signals,
        clock: Callable[[], float] = time.monotonic,
    ) -> None:
        self.writer = writer
        self.halted: str | None = None
        """Why the attempt ended before its work did."""
        self.failures = 0
        self.hung: list[int] = []
        self.processors: dict[str, str] = {}
        """By host."""
        self._scheduler, self._progress, self._signals, self._clock = scheduler, progress, signals, clock
        self._hang_timeout = hang_timeout
        self._open = set(workers if prepare.variants else ())
        self._orders: list[tuple[int, Order]] = [(rank, prepare) for rank in sorted(self._open)]
        self._awaited = dict.fromkeys(self._open, clock())
        """The ranks that owe an answer, and when each was last heard."""
        self._last_watch = clock()
        self._closing = False

    @property
    def over(self) -> bool:
        return self._closing and not self._open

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
        if self._scheduler.done and not self._closing:
            self._closing = True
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
                if not self._closing:
                    del self._awaited[rank]
            case messages.Finished(run):
                del self._awaited[rank]
                self.failures += run.status == "failed"
                self._progress.finished(run)
            case messages.Halt(reason):
                self._halt(reason)
            case messages.Closed():
                self._part_with(rank)

    def _part_with(self, rank: int) -> None:
        self._open.remove(rank)
        self._awaited.pop(rank, None)
        self._scheduler.drop(rank)

    def _halt(self, reason: str) -> None:
        if not (self.halted or self._closing):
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
            self._part_with(rank)
        self._progress.refresh()

    def _store_decisions(self) -> None:
        scheduler = self._scheduler
        for fault in scheduler.faults:
            self.failures += 1
            self._progress.say(f"error: {fault}")
        if scheduler.skipped:
            try:
                for run in scheduler.skipped:
                    self.writer.add_run(run)
                    self._progress.finished(run)
                self.writer.flush()
            except StorageError as error:
                self._halt(str(error))
        scheduler.faults.clear()
        scheduler.skipped.clear()
