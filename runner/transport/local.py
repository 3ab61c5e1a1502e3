"""With no launcher, one process is the master and a worker. Work that lasts may bring in more processes."""

import time
from collections import deque
from collections.abc import Mapping
from typing import TYPE_CHECKING

from jobs.instances.instance import Instance
from runner.system.signals import Signals
from runner.tasks.messages import Exit, News, Order
from runner.transport import Master

if TYPE_CHECKING:
    from runner.transport.processes import WorkerProcesses

_ALONE_SECONDS = 1.0
"""Another process takes about this long to start, so shorter work is better done alone."""


class LocalTransport:
    """Both the master's end and the `Link` of worker 0, inside whose calls the master takes its steps."""

    workers = (0,)
    rank = 0
    description = "one process"

    def __init__(
        self, signals: Signals, instances: Mapping[str, Instance] | None = None, processes: int = 1
    ) -> None:
        """`instances` are by digest. Workers load any others themselves."""
        self._signals, self._instances, self._processes = signals, instances or {}, processes
        self._orders: deque[Order] = deque()
        self._others: WorkerProcesses | None = None

    def drive(self, master: Master) -> None:
        from runner.tasks.worker import Worker

        self._master, self._began = master, time.monotonic()
        try:
            Worker(self, self._signals, self._instances).serve()
        except _MasterFailed as failure:
            raise failure.args[0] from None
        finally:
            if self._others:
                self._others.close()

    def send(self, news: News) -> None:
        self._step([(self.rank, news)])

    def receive(self, wait: bool) -> Order | None:
        if not self._orders:
            self._step([])
        if self._orders:
            return self._orders.popleft()
        if self._master.over:
            return Exit()
        if wait:
            time.sleep(0.001)
        return None

    def _step(self, inbox: list[tuple[int, News]]) -> None:
        try:
            if self._processes > 1:
                inbox += self._news_of_others()
            for rank, order in self._master.step(inbox):
                if rank == self.rank:
                    self._orders.append(order)
                elif self._others:
                    self._others.send(rank, order)
        except Exception as error:
            raise _MasterFailed(error) from None

    def _news_of_others(self) -> list[tuple[int, News]]:
        master = self._master
        if not self._others and not master.closing and time.monotonic() > self._began + _ALONE_SECONDS:
            from runner.transport.processes import WorkerProcesses

            self._others = WorkerProcesses(self._instances, self._processes - 1)
        return self._others.news(master) if self._others else []


class _MasterFailed(BaseException):
    """Carries an error of the master past the worker, which would take it for a failure of its task."""
