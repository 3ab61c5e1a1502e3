"""The stored format: the names of a campaign's files, and the columns of their tables.

Every later release must read what this one wrote. A change here needs a new `FORMAT_VERSION`, a reader for
the old one and a fixture in `tests/stored`.
"""

from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError

FORMAT_VERSION = 2

MANIFEST = "campaign.json"
RESULTS = "results.h5"
RUNS_CSV = "runs.csv"
SUMMARY_CSV = "summary.csv"
ASSIGNMENT_CSV = "assignment.csv"
RESULT_JSON = "result.json"
FEWER = "fewer.npz"
GEOJSON = "solution.geojson"
PAGE = "report.html"
TABLES = "tables"
RANKS = "ranks"
ATTEMPTS = "attempts"

Rows: TypeAlias = NDArray[np.void]
BLOCK_ROWS = 65_536
"""Long tables are read and written this many rows at a time."""

_TASK = [("case", "<i8"), ("method", "S16"), ("seed", "<i8")]
_EXTENT = [("offset", "<i8"), ("size", "<i8")]

RUNS = np.dtype(
    [
        *_TASK,
        ("status", "S16"),
        ("started", "<f8"),
        ("ended", "<f8"),
        ("value", "<i8"),
        ("time_to_best", "<f8"),
        ("time", "<f8"),
        ("iterations", "<i8"),
        ("load_time", "<f8"),
        ("compile_time", "<f8"),
        ("error", "S160"),
        ("solution", "<i8"),  # a row of the solutions, or -1
    ]
)
TRACE = np.dtype([*_TASK, ("time", "<f8"), ("iteration", "<i8"), ("value", "<i8")])
SOLUTIONS = np.dtype([*_TASK, ("value", "<i8"), ("when", "<f8"), *_EXTENT])
BOUNDS = np.dtype([("case", "<i8"), ("value", "<i8"), ("time", "<f8"), ("when", "<f8"), *_EXTENT])

"""A bound of size 0 has no certificate of its own: the case's pieces prove it."""
PIECES = np.dtype([("case", "<i8"), ("when", "<f8"), *_EXTENT])
"""The pieces of split proofs. Format 1 has no such table."""

PAYLOAD_BYTES = 104
PAYLOAD = np.dtype([("bytes", "u1", PAYLOAD_BYTES)])
"""Centers and proofs in a rank file, cut into rows. `offset` is their first row and `size` their bytes."""

RANK_TABLES = {
    "runs": RUNS,
    "bounds": BOUNDS,
    "pieces": PIECES,
    "solutions": SOLUTIONS,
    "trace": TRACE,
    "payload": PAYLOAD,
}
"""A row refers only to tables later in this list, and those are written first."""


class Origin(NamedTuple):
    """The writer of a rank file."""

    attempt: int
    rank: int

    def path(self, folder: Path) -> Path:
        return folder / RANKS / f"attempt{self.attempt:04}-rank{self.rank:04}.h5"


def rank_files(folder: Path) -> dict[Origin, Path]:
    paths = (folder / RANKS).glob("attempt[0-9]*-rank[0-9]*.h5")
    named = ((path.stem.removeprefix("attempt").split("-rank"), path) for path in paths)
    return {Origin(*map(int, parts)): path for parts, path in named if all(map(str.isdecimal, parts))}


def select(rows: Rows, dtype: np.dtype, **columns: object) -> Rows:
    """A copy of `rows` with the columns of `dtype`. Those that `rows` lacks are given by name."""
    selected = np.empty(len(rows), dtype)
    for name in dtype.names or ():
        selected[name] = columns[name] if name in columns else rows[name]
    return selected


def shift(links: NDArray[np.int64], by: int) -> NDArray[np.int64]:
    """Move references to rows; -1 refers to none."""
    return np.where(links < 0, -1, links + by)


def check_version(version: int, path: Path) -> None:
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: written in format {version}, and this release reads up to {FORMAT_VERSION}; upgrade it"
        )
