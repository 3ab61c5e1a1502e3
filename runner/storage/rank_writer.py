"""Writing a rank file as things happen, so that a kill at any moment loses nothing that was flushed.

The file is a fixed set of appendable tables in HDF5's single-writer mode, which orders its writes so that
the file on disk is always consistent. It is never reopened for writing: each attempt has its own.
"""

import os
import time
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from jobs.tasks import Task
from kernels.files.atomic import temporary_beside
from kernels.model import Solution
from runner.storage.checksums import CHUNK_ROWS, checksummed_dtype, with_checksums
from runner.storage.layout import (
    BLOCK_ROWS,
    FORMAT_VERSION,
    PAYLOAD,
    PAYLOAD_BYTES,
    RANK_TABLES,
    Origin,
    Rows,
)
from runner.storage.lock import LockCheck
from runner.storage.rank_rows import pack
from runner.storage.records import Recorder, Run
from runner.storage.writing import StorageError, explained

_SYNC_SECONDS = 5.0
"""A flush survives the death of the process. Only a sync, which is slow, survives that of the node."""


class RankWriter(Recorder):
    """Rows wait in memory until `flush`."""

    def __init__(self, folder: Path, origin: Origin) -> None:
        self._path = origin.path(folder)
        self._waiting: dict[str, list[Any]] = {table: [] for table in RANK_TABLES}
        self._payload = bytearray()
        self._written = dict.fromkeys(RANK_TABLES, 0)
        self._last_solution: dict[Task, int] = {}
        self._synced = time.monotonic()
        self._failure: Exception | None = None
        self._lock_check = LockCheck(folder, origin.attempt)
        self.check_lock()
        with explained(self._path):
            self._path.parent.mkdir(exist_ok=True)
            temporary = temporary_beside(self._path)
            self._file = h5py.File(temporary, "w", libver="v110", locking=False)
            self._file.attrs.update(format_version=FORMAT_VERSION, **origin._asdict())
            self._tables = {
                table: self._file.create_dataset(
                    table, (0,), checksummed_dtype(table), maxshape=(None,), chunks=(CHUNK_ROWS,)
                )
                for table in RANK_TABLES
            }
            self._file.swmr_mode = True
            temporary.rename(self._path)

    def add_trace(self, task: Task, improvements: Iterable[tuple[float, int, int]]) -> None:
        self._waiting["trace"] += [(*task, *improvement) for improvement in improvements]

    def add_solution(self, task: Task, solution: Solution) -> None:
        extent = self._add_payload(np.array(solution.centers, "<i4").tobytes())
        self._last_solution[task] = self._written["solutions"] + len(self._waiting["solutions"])
        self._waiting["solutions"].append((*task, solution.value, time.time(), *extent))

    def add_bound(self, case: int, value: int, seconds: float, certificate: Mapping[str, Any]) -> None:
        extent = self._add_payload(pack(certificate) if certificate else b"")
        self._waiting["bounds"].append((case, value, seconds, time.time(), *extent))

    def add_piece(self, case: int, piece: Mapping[str, Any]) -> None:
        self._waiting["pieces"].append((case, time.time(), *self._add_payload(pack(piece))))

    def add_run(self, run: Run) -> None:
        """The run's solution is the last one added for its task."""
        solution = self._last_solution.pop(run.task, -1)
        self._waiting["runs"].append((*run.task, *run[1:-1], run.error.encode(errors="replace"), solution))

    def check_lock(self) -> None:
        self._lock_check()

    def flush(self) -> None:
        with self._writing():
            for table in reversed(RANK_TABLES):
                self._append(table, self._take_waiting(table))
            if time.monotonic() > self._synced + _SYNC_SECONDS:
                self._sync()

    def close(self) -> None:
        """Does nothing if the file is closed, or if a write has failed."""
        if not self._failure and self._file:
            self.flush()
            with self._writing():
                self._sync()
                self._file.close()

    @contextmanager
    def _writing(self) -> Iterator[None]:
        if self._failure:
            raise self._failure
        try:
            with explained(self._path):
                self.check_lock()
                yield
        except StorageError as error:
            self._failure = error
            self._abandon()
            raise

    def _abandon(self) -> None:
        """Leave the file as a kill would. Closing it, HDF5 would record rows that it could not write."""
        with suppress(OSError, RuntimeError, ValueError), Path(os.devnull).open("r+b") as nowhere:
            os.dup2(nowhere.fileno(), self._file.id.get_vfd_handle())
            self._file.close()

    def _add_payload(self, content: bytes) -> tuple[int, int]:
        offset = self._written["payload"] + len(self._payload) // PAYLOAD_BYTES
        self._payload += content
        self._payload += bytes(-len(content) % PAYLOAD_BYTES)
        return offset, len(content)

    def _take_waiting(self, table: str) -> Rows:
        if table == "payload":
            content, self._payload = self._payload, bytearray()
            return np.frombuffer(content, PAYLOAD)
        rows, self._waiting[table] = self._waiting[table], []
        return np.array(rows, RANK_TABLES[table])

    def _append(self, table: str, rows: Rows) -> None:
        """In blocks, since a certificate can be tens of megabytes."""
        for start in range(0, len(rows), BLOCK_ROWS):
            dataset, first = self._tables[table], self._written[table]
            stamped = with_checksums(table, rows[start : start + BLOCK_ROWS], first)
            dataset.resize((first + len(stamped),))
            dataset[first:] = stamped
            dataset.flush()
            self._written[table] += len(stamped)

    def _sync(self) -> None:
        os.fsync(self._file.id.get_vfd_handle())
        self._synced = time.monotonic()
