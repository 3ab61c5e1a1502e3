"""`results.h5`: the parts of all ranks and attempts, one after another in the same tables."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from jobs.errors import InputError
from jobs.program import program_name
from runner.storage import layout
from runner.storage.layout import BLOCK_ROWS, FORMAT_VERSION, Origin, Rows, select
from runner.storage.manifest import Manifest
from runner.storage.rank_rows import RankRows, StoredProof
from runner.storage.state import StoredState

_ORIGIN = [("attempt", "<i4"), ("rank", "<i4")]
_TABLES = {
    name: np.dtype([*layout.RANK_TABLES[name].descr, *_ORIGIN])
    for name in ("runs", "solutions", "bounds", "trace")
}
_EXTENTS = (*_TABLES, "centers")
_PARTS = np.dtype([*_ORIGIN, *((name, "<i8", 2) for name in _EXTENTS), ("damage", "S200")])
"""Per rank file: the first row and the end of its share of each table."""

_UNREADABLE = (OSError, RuntimeError, LookupError, ValueError, TypeError)


class MergedWriter:
    def __init__(self, file: h5py.File) -> None:
        self._file = file
        self._parts: list[tuple[Any, ...]] = []
        self._tables = {
            name: file.create_dataset(
                name, (0,), dtype, maxshape=(None,), chunks=(2048,), compression=1, fletcher32=True
            )
            for name, dtype in {**_TABLES, "centers": np.dtype("<i4")}.items()
        }

    def add(self, part: RankRows) -> None:
        first = {name: len(table) for name, table in self._tables.items()}

        def append(name: str, rows: Rows, **columns: object) -> None:
            self._append(name, select(rows, _TABLES[name], **part.origin._asdict(), **columns))

        append("runs", part.runs, solution=_shift(part.runs["solution"], first["solutions"]))
        append("solutions", part.solutions, offset=part.solutions["offset"] + first["centers"])
        append("bounds", part.bounds)
        for block in part.trace():
            append("trace", block)
        self._append("centers", part.centers)
        extents = [(first[name], len(self._tables[name])) for name in _EXTENTS]
        self._parts.append((*part.origin, *extents, part.damage.encode()))

    def finish(self, manifest_json: str, proofs: dict[int, tuple[Origin, StoredProof]]) -> None:
        self._file.attrs["format_version"] = FORMAT_VERSION
        self._file["manifest"] = manifest_json
        self._file["parts"] = np.array(self._parts, _PARTS)
        all_proofs = self._file.create_group("proofs")
        for case, (origin, proof) in proofs.items():
            group = all_proofs.create_group(str(case))
            group.attrs.update(lower_bound=proof.lower_bound, **origin._asdict())
            for name, array in proof.arrays().items():
                group.create_dataset(name, data=array, compression=1 if array.size > 1000 else None)

    def _append(self, name: str, rows: Any) -> None:
        if len(rows):
            table = self._tables[name]
            table.resize((len(table) + len(rows),))
            table[-len(rows) :] = rows


class Merged:
    """An open `results.h5`."""

    def __init__(self, file: h5py.File, path: Path) -> None:
        layout.check_version(int(file.attrs["format_version"]), path)
        self._file = file
        self.manifest = Manifest.from_json(file["manifest"][()].decode(), path)
        self._parts = {Origin(int(row["attempt"]), int(row["rank"])): row for row in file["parts"][:]}
        self._proofs: dict[Origin, dict[int, StoredProof]] = {origin: {} for origin in self._parts}
        for case, group in file["proofs"].items():
            proof = StoredProof(int(group.attrs["lower_bound"]), partial(_read_group, group))
            self._proofs[Origin(int(group.attrs["attempt"]), int(group.attrs["rank"]))][int(case)] = proof

    @property
    def origins(self) -> list[Origin]:
        return list(self._parts)

    def state(self) -> StoredState:
        state = StoredState()
        for origin in self._parts:
            state.add(self.part(origin))
        return state

    def extent(self, origin: Origin) -> tuple[int, ...]:
        """`RankRows.extent`, without reading the part."""
        return tuple(int(np.ptp(self._parts[origin][name])) for name in _TABLES)

    def part(self, origin: Origin) -> RankRows:
        entry = self._parts[origin]
        runs, solutions, bounds, centers = (
            self._file[name][slice(*entry[name])] for name in ("runs", "solutions", "bounds", "centers")
        )

        def trace() -> Iterator[Rows]:
            first, end = entry["trace"]
            for start in range(first, end, BLOCK_ROWS):
                yield select(self._file["trace"][start : min(end, start + BLOCK_ROWS)], layout.TRACE)

        return RankRows(
            origin,
            runs=select(runs, layout.RUNS, solution=_shift(runs["solution"], -entry["solutions"][0])),
            solutions=select(solutions, layout.SOLUTIONS, offset=solutions["offset"] - entry["centers"][0]),
            centers=centers,
            bounds=select(bounds, layout.BOUNDS),
            proofs=self._proofs[origin],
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
    with reading(path):
        file = h5py.File(path, "r", locking=False)
    with file:
        with reading(path):
            merged = Merged(file, path)
        yield merged


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turn whatever HDF5 makes of a damaged `results.h5` into one clear error."""
    try:
        yield
    except InputError:
        raise
    except _UNREADABLE as error:
        raise DamagedResultsError(
            f"{path}: is damaged ({error}); make it again with `{program_name()} merge {path.parent}`"
        ) from None


class DamagedResultsError(InputError):
    pass


def _shift(links: Any, by: int) -> Any:
    return np.where(links < 0, -1, links + by)


def _read_group(group: h5py.Group) -> dict[str, Any]:
    return {name: np.asarray(dataset[()]) for name, dataset in group.items()}
