"""Rows that vouch for themselves.

Each row of a rank file carries its table's tag, its own position and a checksum. So a reader notices any
damage, and can find the whole rows in the raw bytes when HDF5 itself no longer opens the file.
"""

import mmap
from collections.abc import Iterator
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from runner.storage.layout import RANK_TABLES, Rows, select

CHUNK_ROWS = 64
_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


@cache
def checksummed_dtype(table: str) -> np.dtype:
    return np.dtype([("tag", "S8"), ("row", "<i8"), *RANK_TABLES[table].descr, ("checksum", "<u8")])


def with_checksums(table: str, rows: Rows, first_row: int) -> Rows:
    positions = np.arange(first_row, first_row + len(rows))
    stamped = select(rows, checksummed_dtype(table), tag=_tag(table), row=positions, checksum=0)
    stamped["checksum"] = _checksums(stamped)
    return stamped


def are_whole(table: str, stamped: Rows) -> NDArray[np.bool_]:
    return (stamped["tag"] == _tag(table)) & (stamped["checksum"] == _checksums(stamped))


def salvage_rows(table: str, path: Path) -> Iterator[Rows]:
    """The whole rows of a table, in blocks, from the bytes of a file."""
    dtype, tag = checksummed_dtype(table), _tag(table)
    if not path.stat().st_size:
        return
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        start = content.find(tag, 0)
        while start >= 0:
            window = content[start : start + CHUNK_ROWS * dtype.itemsize]
            rows = np.frombuffer(window, dtype, len(window) // dtype.itemsize)
            count = int(np.logical_and.accumulate(are_whole(table, rows)).sum())
            yield rows[:count]
            start = content.find(tag, start + max(1, count * dtype.itemsize))


def _tag(table: str) -> bytes:
    return b"\xc7pc:" + table[:4].encode()


def _checksums(stamped: Rows) -> NDArray[np.uint64]:
    words = stamped.view("<u8").reshape(len(stamped), stamped.itemsize // 8)[:, :-1]
    mixed = (words + np.arange(1, words.shape[1] + 1, dtype=np.uint64) * _MULTIPLIER) * _MULTIPLIER
    mixed ^= mixed >> np.uint64(29)
    return (mixed * _MULTIPLIER).sum(axis=1, dtype=np.uint64)
