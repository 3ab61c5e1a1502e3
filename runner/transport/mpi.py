"""A campaign's messages over MPI."""

from runner.tasks.messages import Exit, News, Order
from runner.transport import Master
from runner.transport.world import World

_WAIT_SECONDS = 0.05
_BATCH = 256


class MpiTransport:
    """The master's end."""

    def __init__(self, world: World) -> None:
        self.workers = range(1, world.size)
        self.description = f"{world.size} ranks of {world.library}"
        self.lost_a_worker = False
        self._world = world

    def drive(self, master: Master) -> None:
        inbox: list[tuple[int, News]] = []
        while True:
            for rank, order in master.step(inbox):
                self._world.send(rank, order)
            self.lost_a_worker = bool(master.hung)
            if master.over:
                return
            inbox = []
            while len(inbox) < _BATCH and (news := self._world.receive(0 if inbox else _WAIT_SECONDS)):
                inbox.append(news)

    def dismiss(self) -> None:
        for rank in self.workers:
            self._world.send(rank, Exit())


class MpiLink:
    """A worker's end."""

    def __init__(self, world: World) -> None:
        self.rank = world.rank
        self._world = world

    def send(self, news: News) -> None:
        self._world.send(0, news)

    def receive(self, wait: bool) -> Order | None:
        received = self._world.receive(10 * _WAIT_SECONDS if wait else 0)
        return None if received is None else received[1]
