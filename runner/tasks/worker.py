"""A worker: it runs the tasks that it is given, and stores each result before it tells the master."""

import platform
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Protocol

from jobs.config.values import Variant
from jobs.errors import InputError
from jobs.instances import load
from jobs.instances.source import Source
from jobs.tasks import PROVER
from kernels.model import Distances, Solution
from kernels.search.base import Improvement
from runner.storage.layout import Origin
from runner.storage.rank_writer import RankWriter
from runner.storage.records import NOTHING, Run, Status
from runner.storage.writing import StorageError
from runner.system.machine import processor
from runner.system.signals import Signals
from runner.tasks import messages
from runner.tasks.channel import Outcome
from runner.tasks.messages import Assign, News, Order, Prepare
from runner.tasks.searching import run_search
from runner.tasks.warming import PROVERS_SEARCH, warm_up

if TYPE_CHECKING:
    from kernels.certificates.certificate import Certificate


class Link(Protocol):
    """A worker's line to the master."""

    rank: int

    def send(self, news: News) -> None: ...

    def receive(self, wait: bool) -> Order | None:
        """With `wait`, sleeps a little while for an order; it may still return None."""


class Worker:
    def __init__(
        self, link: Link, signals: Signals, open_writer: Callable[..., RankWriter] = RankWriter
    ) -> None:
        self.link = link
        self.halted = False
        self._signals = signals
        self._open_writer = open_writer
        self._beat_seconds = self._next_beat = 0.0
        self._compile_times: dict[Variant, float] = {}

    def serve(self) -> None:
        """Obey orders until `Exit`."""
        while not isinstance(order := self.link.receive(wait=True), messages.Exit):
            self.notice_signal()
            try:
                self._obey(order)
            except StorageError as error:
                self._halt(str(error))
                self.link.send(messages.Closed())

    def notice_signal(self) -> None:
        if self._signals.received and not self.halted:
            self._halt(f"interrupted by {self._signals.received}")

    def beat(self) -> None:
        if time.monotonic() >= self._next_beat:
            self._next_beat = time.monotonic() + self._beat_seconds
            self.link.send(messages.Beat())

    def _halt(self, reason: str) -> None:
        self.halted = True
        self.link.send(messages.Halt(reason))

    def _obey(self, order: Order | None) -> None:
        match order:
            case Prepare():
                self._prepare(order)
                self.link.send(messages.Ready(platform.node(), processor()))
            case Assign():
                run = self._run(order)
                self.writer.add_run(run)
                self.writer.flush()
                self.link.send(messages.Finished(run))
            case messages.Close():
                self.writer.close()
                self.link.send(messages.Closed())

    def _prepare(self, order: Prepare) -> None:
        self.writer = self._open_writer(order.folder, Origin(order.attempt, self.link.rank))
        self._beat_seconds = order.beat_seconds
        # Each rank starts with another variant, so that a cold cache is filled in parallel.
        first = self.link.rank % len(order.variants)
        for variant in order.variants[first:] + order.variants[:first]:
            if self._signals.received:
                break
            began = time.monotonic()
            with suppress(Exception):  # it is tried again by each task that needs it, and recorded there
                warm_up(variant)
            self._compile_times[variant] = time.monotonic() - began
            self.beat()

    def _run(self, order: Assign) -> Run:
        task, spec = order.task, order.spec
        channel = _TaskChannel(self, order)
        started, load_time, error = time.time(), 0.0, ""
        variant = Variant(spec.name.problem, task.method)
        try:
            case = spec.case(_distances(spec.source, spec.digest))
            load_time = time.time() - started
            warm_up(variant)
            if task.method == PROVER:
                from runner.tasks.proving import run_proof

                outcome = run_proof(case, PROVERS_SEARCH, task.seed, spec.settings, channel)
            else:
                outcome = run_search(case, task.method, task.seed, spec.settings, channel)
        except StorageError:
            raise
        except Exception as failure:
            error = (
                str(failure) if isinstance(failure, InputError) else f"{type(failure).__name__}: {failure}"
            )
            last = channel.last or Improvement(0.0, 0, NOTHING)
            outcome = Outcome("failed", last.value, last.time, time.time() - started, last.iteration)
        compile_time = self._compile_times.pop(variant, 0.0)
        return Run(task, outcome.status, started, time.time(), *outcome[1:], load_time, compile_time, error)


@lru_cache(maxsize=64)
def _distances(source: Source, digest: str) -> Distances:
    instance = load(source)
    if instance.digest != digest:
        raise InputError(f"{instance.name} has changed since the campaign checked it")
    return instance.distances


class _TaskChannel:
    def __init__(self, worker: Worker, order: Assign) -> None:
        self.incumbent, self.lower_bound = order.incumbent, order.lower_bound
        self.last: Improvement | None = None
        self._worker, self._task = worker, order.task
        self._told: Status | None = None

    def poll(self) -> Status | None:
        worker = self._worker
        worker.notice_signal()
        worker.beat()
        while (order := worker.link.receive(wait=False)) is not None:
            if isinstance(order, messages.Update):
                self.incumbent = order.incumbent
                self._raise_bound(order.lower_bound)
            elif isinstance(order, messages.Stop):
                self._told = self._told or order.status
        return self._told or ("interrupted" if worker.halted else None)

    def improved(self, solution: Solution, trace: Sequence[Improvement]) -> None:
        self._worker.writer.add_trace(self._task, trace)
        self._worker.writer.add_solution(self._task, solution)
        self._worker.writer.flush()
        self.last = trace[-1]
        self._worker.link.send(messages.Found(solution))

    def bounded(self, certificate: "Certificate", seconds: float) -> None:
        self._worker.writer.add_bound(
            self._task.case, certificate.lower_bound, seconds, certificate.to_arrays()
        )
        self._worker.writer.flush()
        self._raise_bound(certificate.lower_bound)
        self._worker.link.send(messages.Bounded(certificate.lower_bound))

    def _raise_bound(self, lower_bound: int | None) -> None:
        if lower_bound is not None:
            self.lower_bound = max(lower_bound, self.lower_bound or 0)
