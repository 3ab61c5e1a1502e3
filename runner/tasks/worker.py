"""A worker: it runs the tasks that it is given, and stores each result before it tells the master."""

import platform
import time
from collections.abc import Mapping
from contextlib import suppress

from jobs.errors import InputError
from jobs.instances.instance import Instance
from jobs.plan import instance_of
from jobs.tasks import CaseSpec
from kernels.files.compile_lock import polling
from kernels.model import Case
from kernels.prover import Prover, new_prover
from kernels.search.base import Improvement
from runner.storage.records import NOTHING, Run
from runner.storage.writing import StorageError
from runner.system.machine import processor
from runner.system.signals import Signals
from runner.tasks import messages
from runner.tasks.channel import Outcome
from runner.tasks.messages import Assign, Kernels, Order, Prepare
from runner.tasks.recording import open_recorder
from runner.tasks.searching import run_search
from runner.tasks.task_channel import Link, TaskChannel
from runner.tasks.warming import warm_up


class _StopCompiling(BaseException):
    """No `Exception`, since numba catches those."""


class Worker:
    def __init__(self, link: Link, signals: Signals, instances: Mapping[str, Instance] | None = None) -> None:
        """`instances` are those at hand, by digest. Others are loaded from their sources."""
        self.link = link
        self.halted = False
        self._signals = signals
        self._instances = dict(instances or {})
        self._provers: dict[int, Prover] = {}
        self._beat_seconds = self._next_beat = 0.0
        self._early_order: Order | None = None
        self._compile_times: dict[Kernels, float] = {}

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
                self.notice_signal()
                self.link.send(messages.Ready(platform.node(), processor()))
                early, self._early_order = self._early_order, None
                self._obey(early)
            case Assign():
                run = self._run(order)
                self.writer.add_run(run)
                self.writer.flush()
                self.link.send(messages.Finished(run))
            case messages.Close():
                self.writer.close()
                self.link.send(messages.Closed())

    def _prepare(self, order: Prepare) -> None:
        self.writer = open_recorder(order.folder, order.attempt, self.link.rank)
        self._is_stored = order.folder is not None
        self._beat_seconds = order.beat_seconds
        # Each rank starts with another variant, so that a cold cache is filled in parallel.
        first = self.link.rank % len(order.variants)
        with suppress(_StopCompiling), polling(self._poll_while_compiling):
            for variant in order.variants[first:] + order.variants[:first]:
                self._poll_while_compiling()
                began = time.monotonic()
                with suppress(Exception):  # it is tried again by each task that needs it, and recorded there
                    warm_up(variant)
                self._compile_times[variant] = time.monotonic() - began

    def _poll_while_compiling(self) -> None:
        """The only order for a worker that is not ready is to close."""
        self.beat()
        self._early_order = self.link.receive(wait=False)
        if self._signals.received or self._early_order is not None:
            raise _StopCompiling

    def _run(self, order: Assign) -> Run:
        task, spec = order.task, order.spec
        channel = TaskChannel(order, self.link, self.writer, self._is_halted, self._is_stored)
        started, load_time, error = time.time(), 0.0, ""
        try:
            case = self._case(spec)
            load_time = time.time() - started
            for variant in order.variants:
                warm_up(variant)
            if order.role != "search":
                outcome = self._prove(case, order, channel)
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
        compile_time = sum(self._compile_times.pop(variant, 0.0) for variant in order.variants)
        return Run(task, outcome.status, started, time.time(), *outcome[1:], load_time, compile_time, error)

    def _case(self, spec: CaseSpec) -> Case:
        if spec.digest not in self._instances:
            self._instances[spec.digest] = instance_of(spec)
        return spec.case(self._instances[spec.digest])

    def _prove(self, case: Case, order: Assign, channel: TaskChannel) -> Outcome:
        """The prover of the last case is kept, with its rows, for the next subtree of that case."""
        from runner.tasks.proving import run_proof

        prover = self._provers.pop(order.task.case, None) or new_prover(case)
        self._provers.clear()
        outcome = run_proof(case, prover, order, channel)
        if order.role == "help":
            self._provers[order.task.case] = prover
        return outcome

    def _is_halted(self) -> bool:
        self.notice_signal()
        self.beat()
        return self.halted
