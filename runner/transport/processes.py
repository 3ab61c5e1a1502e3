"""Further workers on this machine, with no MPI.

Each is a new interpreter that runs this module, so the user's own script is never imported again and needs
no main guard. A worker ends when its connection closes, also if the master was killed.
"""

import mmap
import os
import pickle
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from typing import IO, Any

from jobs.instances.instance import Instance
from jobs.instances.mapping import map_file, place_in_file
from runner.system.signals import Signals
from runner.tasks.messages import Exit, News, Order, Ready
from runner.transport import Master

_START = "import sys; sys.path[:] = sys.argv[4:]; from runner.transport.processes import serve; serve()"
_ALIGNMENT = 64


class WorkerProcesses:
    """The master's end. A worker that cannot start, or that dies, is done without."""

    def __init__(self, instances: Mapping[str, Instance], count: int) -> None:
        self._inbox: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()
        self._workers: dict[int, tuple[subprocess.Popen[bytes], Connection]] = {}
        self._starting: set[int] = set()
        with suppress(OSError), tempfile.TemporaryFile() as shared:
            _write_shared(instances, shared)
            for rank in range(1, count + 1):
                self._start(rank, shared.fileno())
        self._unknown_to_master = list(self._workers)

    def _start(self, rank: int, shared: int) -> None:
        ours, theirs = Pipe()
        with theirs:
            process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, (rank, theirs.fileno(), shared)), *sys.path],
                pass_fds=(theirs.fileno(), shared),
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                start_new_session=True,  # Ctrl-C is for the master, which then stops the workers in order
            )
        self._workers[rank] = process, ours
        self._starting.add(rank)
        _listen(ours, rank, self._inbox)

    def send(self, rank: int, order: Order) -> None:
        with suppress(OSError):  # `news` reports the loss
            self._workers[rank][1].send(order)

    def news(self, master: Master) -> list[tuple[int, News]]:
        while self._unknown_to_master:
            master.add_worker(self._unknown_to_master.pop(0))
        if master.closing:  # the answer does not wait for a worker that is still starting
            while self._starting:
                master.remove_worker(self._starting.pop())
        received = []
        while not self._inbox.empty():
            rank, news = self._inbox.get()
            if news is None:
                master.remove_worker(rank)
                continue
            if isinstance(news, Ready):
                self._starting.discard(rank)
            received.append((rank, news))
        return received

    def close(self) -> None:
        """All that the workers found is stored by now."""
        for process, _ in self._workers.values():
            process.kill()
        for process, _ in self._workers.values():
            process.wait()


class _Link:
    """A worker's end."""

    def __init__(self, rank: int, connection: Connection) -> None:
        self.rank, self._connection = rank, connection
        self._inbox: queue.SimpleQueue[tuple[int, Any]] = queue.SimpleQueue()
        _listen(connection, 0, self._inbox)

    def send(self, news: News) -> None:
        try:
            self._connection.send(news)
        except OSError:
            os._exit(0)

    def receive(self, wait: bool) -> Order | Exit | None:
        try:
            _, order = self._inbox.get(wait, timeout=0.5)
        except queue.Empty:
            return None
        return os._exit(0) if order is None else order


def serve() -> None:
    from runner.tasks.worker import Worker

    rank, connection, shared = map(int, sys.argv[1:4])
    Worker(_Link(rank, Connection(connection)), Signals(), _read_shared(shared)).serve()


def _listen(connection: Connection, rank: int, inbox: queue.SimpleQueue[tuple[int, Any]]) -> None:
    """Receive on a thread, so that two long messages that cross cannot block each other. None ends them."""

    def receive() -> None:
        with suppress(EOFError, OSError):
            while True:
                inbox.put((rank, connection.recv()))
        inbox.put((rank, None))

    threading.Thread(target=receive, daemon=True).start()


def _write_shared(content: object, file: IO[bytes]) -> None:
    """Pickle with the arrays apart, so that all workers map one copy. The last 8 bytes locate the pickle.

    An array that lies in a file of the matrix cache stays there.
    """
    buffers: list[pickle.PickleBuffer] = []
    spans: list[tuple[Path | None, int, int]] = []
    pickled = pickle.dumps(content, 5, buffer_callback=buffers.append)
    for memory in (buffer.raw() for buffer in buffers):
        if place := place_in_file(memory):
            spans.append((*place, memory.nbytes))
        else:
            file.write(bytes(-file.tell() % _ALIGNMENT))
            spans.append((None, file.tell(), file.write(memory)))
    start = file.tell()
    file.write(pickle.dumps((pickled, spans)) + start.to_bytes(8))
    file.flush()


def _read_shared(descriptor: int) -> Any:
    memory = memoryview(mmap.mmap(descriptor, 0, access=mmap.ACCESS_COPY))
    pickled, spans = pickle.loads(memory[int.from_bytes(memory[-8:]) : -8])
    files = {path: map_file(path) if path else memory for path in {path for path, _, _ in spans}}
    return pickle.loads(pickled, buffers=[files[path][start : start + size] for path, start, size in spans])
