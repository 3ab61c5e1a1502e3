"""Reading `results.h5`."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from jobs.errors import InputError
from jobs.program import program_name
from runner.storage import layout
from runner.storage.layout import BLOCK_ROWS, Origin, Rows, select
from runner.storage.manifest import Manifest
from runner.storage.rank_rows import UNREADABLE, RankRows, StoredCertificate, StoredPiece, stored_piece
from runner.storage.state import StoredState
from runner.system.limits import is_lock_failure, outside_cause


class Merged:
    """An open `results.h5`."""

    def __init__(self, file: h5py.File, path: Path) -> None:
        layout.check_version(int(file.attrs["format_version"]), path)
        self._file = file
        self.manifest = Manifest.from_json(file["manifest"][()].decode(), path)
        self._extents = {Origin(int(row["attempt"]), int(row["rank"])): row for row in file["parts"][:]}
        self._certificates: dict[Origin, dict[int, StoredCertificate]] = {each: {} for each in self._extents}
        for case, group in file["proofs"].items():
            origin = Origin(int(group.attrs["attempt"]), int(group.attrs["rank"]))
            stored = StoredCertificate(int(group.attrs["lower_bound"]), origin, partial(_read_group, group))
            self._certificates[origin][int(case)] = stored
        self.version = int(file.attrs["format_version"])
        self._pieces = file["pieces"][:].tolist() if self.version > 1 else []

    @property
    def origins(self) -> list[Origin]:
        return list(self._extents)

    def state(self) -> StoredState:
        state = StoredState()
        for origin in self._extents:
            state.add(self.rows_of(origin))
        return state

    def extent(self, origin: Origin) -> tuple[int, ...]:
        """`RankRows.extent`, without reading the rows."""
        entry = self._extents[origin]
        rows = (int(np.ptp(entry[name])) for name in ("runs", "solutions", "bounds", "trace"))
        return (*rows, len(self._piece_rows(origin)))

    def used_pieces(self, key: int) -> list[StoredPiece]:
        """Those that the merge took for the case's proof."""
        return [self._piece(*row) for *row, used in self._pieces if used and row[0] == key]

    def _piece_rows(self, origin: Origin) -> list[tuple[int, int, int, bool]]:
        return self._pieces[slice(*self._extents[origin]["pieces"])] if self._pieces else []

    def _piece(self, case: int, offset: int, size: int) -> StoredPiece:
        return stored_piece(case, lambda: self._file["piece_bytes"][offset : offset + size].tobytes())

    def rows_of(self, origin: Origin) -> RankRows:
        entry = self._extents[origin]
        runs, solutions, bounds, centers = (
            self._file[name][slice(*entry[name])] for name in ("runs", "solutions", "bounds", "centers")
        )

        def trace() -> Iterator[Rows]:
            first, end = entry["trace"]
            for start in range(first, end, BLOCK_ROWS):
                yield select(self._file["trace"][start : min(end, start + BLOCK_ROWS)], layout.TRACE)

        return RankRows(
            origin,
            runs=select(runs, layout.RUNS, solution=layout.shift(runs["solution"], -entry["solutions"][0])),
            solutions=select(solutions, layout.SOLUTIONS, offset=solutions["offset"] - entry["centers"][0]),
            centers=centers,
            bounds=select(bounds, layout.BOUNDS),
            certificates=self._certificates[origin],
            pieces=[self._piece(*row[:3]) for row in self._piece_rows(origin)],
            trace=trace,
            trace_rows=int(np.ptp(entry["trace"])),
            damage=entry["damage"].decode(errors="replace"),
        )


@contextmanager
def open_merged(folder: Path) -> Iterator[Merged]:
    """Raises `InputError` if the file is missing or damaged."""
    path = folder / layout.RESULTS
    if not path.exists():
        advice = f"; make it with `{program_name()} merge {folder}`" if layout.rank_files(folder) else ""
        raise InputError(f"{path}: no such file{advice}")
    with ExitStack() as stack:
        with reading(path):
            try:
                file = stack.enter_context(h5py.File(path, "r", locking=False))
            except OSError as error:
                if not is_lock_failure(error):
                    raise
                # HDF5 does not lock a Python file.
                file = stack.enter_context(h5py.File(stack.enter_context(path.open("rb")), "r"))
            merged = Merged(file, path)
        yield merged


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever HDF5 makes of a damaged `results.h5` into one clear error."""
    try:
        yield
    except InputError:
        raise
    except UNREADABLE as error:
        if cause := outside_cause(error):
            raise InputError(f"{path}: cannot be read: {cause}") from None
        raise DamagedResultsError(
            f"{path}: is damaged ({error}); make it again with `{program_name()} merge {path.parent}`"
        ) from None


class DamagedResultsError(InputError):
    pass


def _read_group(group: h5py.Group) -> dict[str, Any]:
    return {name: np.asarray(dataset[()]) for name, dataset in group.items()}
