"""Joining the other ranks, and passing messages to them.

A blocking receive spins a core under both MPICH and Open MPI, so ranks probe and sleep. Neither sending nor
receiving blocks, so a hung rank cannot hang another, even in the middle of a large message.
"""

import os
import re
import time
from typing import Any

from jobs.errors import InputError
from runner.console import exit_status
from runner.console.exit_status import complain
from runner.system.launcher import Launch, detect_launch

_SHORTEST_NAP = 0.0001
_LONGEST_NAP = 0.002


def join_world() -> "World | None":
    """None if this process is to work alone. Raises `InputError` if the launcher's ranks cannot meet."""
    if not (launch := detect_launch()):
        return None
    try:
        world = World(launch)
    except InputError as error:
        if launch.certain and launch.rank > 0:
            # A failure here could make the launcher kill rank 0 before it explains.
            raise SystemExit(exit_status.DONE) from None
        if launch.launcher != "srun" or launch.certain or launch.rank > 0:
            raise
        complain(f"working alone, as is right in a shell from srun. If this is none: {error}", "note")
        return None
    return world if world.size > 1 else None


def load_library() -> tuple[Any, str]:
    """mpi4py's `MPI`, not yet initialized, and the library's name. Raises `InputError` if none loads."""
    try:
        import mpi4py

        mpi4py.rc.initialize, mpi4py.rc.finalize = False, True
        from mpi4py import MPI
    except (ImportError, RuntimeError) as error:
        raise InputError(
            f"no MPI library loads ({str(error).splitlines()[0]}). "
            "Load your site's MPI module, set MPI4PY_LIBMPI to its libmpi, or install the [mpich] extra"
        ) from None
    first_words = re.split(r"[,\n\0]", MPI.Get_library_version())[0]
    return MPI, " ".join(first_words.replace("Version:", "").split())


class World:
    def __init__(self, launch: Launch) -> None:
        """Raises `InputError` if there is no MPI library, or not the launcher's."""
        try:
            self._mpi, self.library = load_library()
        except InputError as error:
            raise InputError(f"started by {launch.launcher}, but {error}") from None
        self.launcher = launch.launcher
        if self._lacks_pmix():
            raise self._mismatch("offers only PMIx", "was built without it")
        if not self._mpi.Is_initialized():
            self._mpi.Init_thread(self._mpi.THREAD_FUNNELED)
        self._comm, self._status = self._mpi.COMM_WORLD, self._mpi.Status()
        self.rank: int = self._comm.rank
        self.size: int = self._comm.size
        self._sending: list[Any] = []
        self._arriving: list[tuple[int, Any]] = []
        if self.size == 1 and (launch.size or launch.rank):
            started = f"{launch.size} processes" if launch.size else f"this process as rank {launch.rank}"
            raise self._mismatch(f"started {started}", "sees only one")

    def send(self, rank: int, message: object) -> None:
        self._sending.append(self._comm.isend(message, rank))

    def receive(self, seconds: float = 0.0) -> tuple[int, Any] | None:
        """Naps start short, since an answer is often on its way, and grow while nothing comes."""
        nap, deadline = _SHORTEST_NAP, time.monotonic() + seconds
        while (received := self._take_arrived()) is None:
            if (message := self._probe()) is not None:
                self._arriving.append((self._status.source, message.irecv()))
                continue
            self._sending = [request for request in self._sending if not request.Test()]
            if time.monotonic() >= deadline:
                return None
            time.sleep(nap)
            nap = min(2 * nap, _LONGEST_NAP)
        return received

    def finish(self) -> None:
        self._mpi.Request.Waitall(self._sending)
        self._mpi.Finalize()

    def abort(self, status: int) -> None:
        self._comm.Abort(status)

    def _take_arrived(self) -> tuple[int, Any] | None:
        """A message that has arrived whole, and has no earlier one from the same rank before it."""
        incomplete = set()
        for position, (rank, request) in enumerate(self._arriving):
            if rank not in incomplete:
                whole, message = request.test()
                if whole:
                    del self._arriving[position]
                    return rank, message
                incomplete.add(rank)
        return None

    def _probe(self) -> Any:
        # A probe that finds nothing may only then pull in what has arrived, for the next one to find.
        message = self._comm.improbe(status=self._status)
        return self._comm.improbe(status=self._status) if message is None else message

    def _lacks_pmix(self) -> bool:
        """Such an MPICH ends the process as it initializes. Its version text lists how it was built."""
        only_pmix = "PMIX_RANK" in os.environ and not {"PMI_FD", "PMI_PORT"} & os.environ.keys()
        built = self._mpi.Get_library_version().lower()
        return only_pmix and built.startswith("mpich") and not re.search(r"--with-pmi\S*x", built)

    def _mismatch(self, launcher_did: str, library_did: str) -> InputError:
        return InputError(
            f"{self.launcher} {launcher_did}, but the MPI library ({self.library}) {library_did}: "
            "the launcher does not match the library. Use the mpirun that came with "
            "the library, or srun with --mpi=pmi2 for MPICH and --mpi=pmix for Open MPI. An installed "
            "MPI wheel wins over the site's library: uninstall it, or set MPI4PY_LIBMPI"
        )
