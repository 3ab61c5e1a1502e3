"""Reading a rank file: closed, still being written, left by a killed rank, or damaged."""

import ctypes
import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from jobs.errors import InputError
from runner.storage import layout
from runner.storage.checksums import are_whole, checksummed_dtype, salvage_rows
from runner.storage.layout import BLOCK_ROWS, PAYLOAD_BYTES, RANK_TABLES, Origin, Rows, select
from runner.storage.rank_rows import RankRows, StoredCertificate, stored_piece, unpack
from runner.storage.records import NOTHING
from runner.system.limits import is_lock_failure, outside_cause

_READ_ATTEMPTS = 26
"""Pauses start at a nanosecond and double, so these take some tens of milliseconds."""


class _DamageError(Exception):
    pass


def read_rank_file(path: Path, origin: Origin) -> RankRows:
    """All that can be trusted in the file. `RankRows.damage` says if that may not be all that was written."""
    try:
        with _open(path) as file:
            layout.check_version(int(file.attrs["format_version"]), path)
            tables = {name: _join(name, _blocks(file, name)) for name in RANK_TABLES if name != "trace"}
            trace_rows = sum(map(len, _blocks(file, "trace")))
    except InputError:
        raise
    except (OSError, RuntimeError, KeyError, ValueError, TypeError, _DamageError) as error:
        if is_lock_failure(error):  # the rows can be found without HDF5
            return _salvage(path, origin, None)
        if cause := outside_cause(error):
            raise InputError(f"{path}: cannot be read: {cause}") from None
        return _salvage(
            path, origin, str(error) if isinstance(error, _DamageError) else "HDF5 cannot read it"
        )

    def trace() -> Iterator[Rows]:
        with _open(path) as file:
            yield from (select(block, layout.TRACE) for block in _blocks(file, "trace", trace_rows))

    return RankRows(origin, **_link(tables, origin), trace=trace, trace_rows=trace_rows)


def _open(path: Path) -> h5py.File:
    """Only a reader in single-writer mode opens a file whose writer is running, or was killed."""
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    access.set_file_locking(False, True)
    access.set_fclose_degree(h5py.h5f.CLOSE_STRONG)
    # In this mode HDF5 takes a bad checksum for a write in progress, and tries again 100 times with ever
    # longer pauses: a damaged file would hang it. h5py has no call for this setting.
    hdf5 = ctypes.CDLL(h5py.defs.__file__)
    hdf5.H5Pset_metadata_read_attempts(ctypes.c_int64(access.id), ctypes.c_uint(_READ_ATTEMPTS))
    return h5py.File(h5py.h5f.open(os.fsencode(path), h5py.h5f.ACC_RDONLY | h5py.h5f.ACC_SWMR_READ, access))


def _blocks(file: h5py.File, table: str, count: int | None = None) -> Iterator[Rows]:
    if table == "pieces" and file.attrs["format_version"] == 1:
        return
    dataset = file[table]
    count = len(dataset) if count is None else count
    for first in range(0, count, BLOCK_ROWS):
        block = dataset[first : min(count, first + BLOCK_ROWS)]
        if not (are_whole(table, block) & (block["row"] == np.arange(first, first + len(block)))).all():
            raise _DamageError(f"rows of its table `{table}` fail their checksums")
        yield block


def _join(table: str, blocks: Iterator[Rows]) -> Rows:
    return np.concatenate([np.empty(0, checksummed_dtype(table)), *blocks])


def _salvage(path: Path, origin: Origin, cause: str | None) -> RankRows:
    tables = {}
    for table in RANK_TABLES:
        try:
            rows = _join(table, salvage_rows(table, path))
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror}") from None
        tables[table] = rows[np.unique(rows["row"], return_index=True)[1]]
    trace = select(tables["trace"], layout.TRACE)
    rank_rows = RankRows(origin, **_link(tables, origin), trace=lambda: iter([trace]), trace_rows=len(trace))
    if cause:
        salvaged = f"{len(rank_rows.runs)} runs and {len(rank_rows.solutions)} solutions"
        rank_rows.damage = f"is damaged ({cause}); salvaged {salvaged}"
    return rank_rows


def _link(tables: dict[str, Rows], origin: Origin) -> dict[str, Any]:
    """Follow the references between tables. A row that refers to a lost one is lost with it."""
    payload = tables["payload"]
    content = payload["bytes"].tobytes()

    def located(rows: Rows) -> Rows:
        """The rows whose payload is whole, with `offset` as a position in `content`."""
        counts = -(-rows["size"] // PAYLOAD_BYTES)
        first = np.searchsorted(payload["row"], rows["offset"])
        whole = np.searchsorted(payload["row"], rows["offset"] + counts) - first == counts
        return select(rows, rows.dtype, offset=first * PAYLOAD_BYTES)[whole]

    solutions, bounds, runs = located(tables["solutions"]), located(tables["bounds"]), tables["runs"]
    runs = runs[(runs["value"] == NOTHING) | np.isin(runs["solution"], solutions["row"])]
    links = np.where(runs["value"] == NOTHING, -1, np.searchsorted(solutions["row"], runs["solution"]))
    centers = b"".join(
        content[start : start + size] for start, size in solutions[["offset", "size"]].tolist()
    )
    sizes = solutions["size"] // 4
    highest = np.sort(bounds, order="value")[["case", "value", "offset", "size"]].tolist()
    return {
        "runs": select(runs, layout.RUNS, solution=links),
        "solutions": select(solutions, layout.SOLUTIONS, offset=sizes.cumsum() - sizes, size=sizes),
        "centers": np.frombuffer(centers, "<i4"),
        "bounds": select(bounds, layout.BOUNDS, offset=0, size=0),
        "certificates": {
            case: StoredCertificate(value, origin, partial(unpack, content[start : start + size]))
            for case, value, start, size in highest
            if size
        },
        "pieces": [
            stored_piece(case, partial(bytes, content[start : start + size]))
            for case, start, size in located(tables["pieces"])[["case", "offset", "size"]].tolist()
        ],
    }
