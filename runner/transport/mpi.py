"""Messages over MPI.

A blocking receive spins a core under both MPICH and Open MPI, so ranks probe and sleep. Sends never block,
so a hung rank cannot hang another.
"""

import re
import time
from typing import TYPE_CHECKING, Any

from jobs.errors import InputError
from runner.system.launcher import Launch
from runner.tasks.messages import Exit, News, Order

if TYPE_CHECKING:
    from runner.campaign.master import Master

_SHORTEST_NAP = 0.0001
_LONGEST_NAP = 0.002
_WAIT_SECONDS = 0.05
_BATCH = 256


class World:
    def __init__(self, launch: Launch) -> None:
        """Raises `InputError` if there is no MPI library, or not the launcher's."""
        try:
            import mpi4py

            mpi4py.rc.thread_level = "funneled"
            from mpi4py import MPI
        except (ImportError, RuntimeError) as error:
            raise InputError(
                f"started by {launch.launcher}, but no MPI library loads ({str(error).splitlines()[0]}). "
                "Load your site's MPI module, set MPI4PY_LIBMPI to its libmpi, or install the [mpich] extra"
            ) from None
        self._mpi, self._comm, self._status = MPI, MPI.COMM_WORLD, MPI.Status()
        self.rank, self.size = self._comm.rank, self._comm.size
        first_words = re.split(r"[,\n\0]", MPI.Get_library_version())[0]
        self.library = " ".join(first_words.replace("Version:", "").split())
        self._sending: list[Any] = []
        if launch.size not in (None, self.size):
            raise InputError(
                f"{launch.launcher} started {launch.size} processes, but the MPI library ({self.library}) "
                f"sees {self.size}: the launcher does not match the library. Use the mpirun that came with "
                "the library, or srun with --mpi=pmi2 for MPICH and --mpi=pmix for Open MPI. An installed "
                "MPI wheel wins over the site's library: uninstall it, or set MPI4PY_LIBMPI"
            )

    def send(self, rank: int, message: Order | News) -> None:
        self._sending.append(self._comm.isend(message, rank))

    def receive(self, seconds: float = 0.0) -> tuple[int, Any] | None:
        """Naps start short, since an answer is often on its way, and grow while nothing comes."""
        nap, deadline = _SHORTEST_NAP, time.monotonic() + seconds
        while (message := self._probe()) is None:
            self._sending = [request for request in self._sending if not request.Test()]
            if time.monotonic() >= deadline:
                return None
            time.sleep(nap)
            nap = min(2 * nap, _LONGEST_NAP)
        return self._status.source, message.recv()

    def finish(self) -> None:
        self._mpi.Request.Waitall(self._sending)
        self._mpi.Finalize()

    def abort(self, status: int) -> None:
        self._comm.Abort(status)

    def _probe(self) -> Any:
        # A probe that finds nothing may only then pull in what has arrived, for the next one to find.
        message = self._comm.improbe(status=self._status)
        return self._comm.improbe(status=self._status) if message is None else message


class MpiTransport:
    """The master's end."""

    def __init__(self, world: World) -> None:
        self.workers = range(1, world.size)
        self.description = f"{world.size} ranks of {world.library}"
        self.lost_a_worker = False
        self._world = world

    def drive(self, master: "Master") -> None:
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
