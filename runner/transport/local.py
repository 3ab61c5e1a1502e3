"""With no launcher, one process is the master and its only worker."""

from collections import deque

from runner.campaign.master import Master
from runner.system.signals import Signals
from runner.tasks.messages import Exit, News, Order


class LocalTransport:
    workers = (0,)
    description = "one process"

    def __init__(self, signals: Signals) -> None:
        self._signals = signals

    def drive(self, master: Master) -> None:
        link = _LocalLink(master)
        link.take_a_step([])
        if not master.over:
            from runner.tasks.worker import Worker

            Worker(link, self._signals, open_writer=lambda *_: master.writer).serve()


class _LocalLink:
    """The master takes its steps inside the worker's calls."""

    rank = 0

    def __init__(self, master: Master) -> None:
        self._master = master
        self._orders: deque[Order] = deque()

    def take_a_step(self, inbox: list[tuple[int, News]]) -> None:
        self._orders.extend(order for _, order in self._master.step(inbox))

    def send(self, news: News) -> None:
        self.take_a_step([(self.rank, news)])

    def receive(self, wait: bool) -> Order | None:
        if not self._orders:
            self.take_a_step([])
        if self._orders:
            return self._orders.popleft()
        return Exit() if self._master.over else None
