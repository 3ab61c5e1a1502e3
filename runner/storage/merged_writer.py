"""Writing `results.h5`: the rows of all ranks and attempts, one after another in the same tables."""

from typing import Any

import h5py
import numpy as np

from runner.storage import layout
from runner.storage.layout import FORMAT_VERSION, Rows, select
from runner.storage.rank_rows import RankRows, StoredCertificate, StoredPiece
from runner.storage.state import StoredState

_ORIGIN = [("attempt", "<i4"), ("rank", "<i4")]
_TABLES = {
    name: np.dtype([*layout.RANK_TABLES[name].descr, *_ORIGIN])
    for name in ("runs", "solutions", "bounds", "trace")
}
_PIECES = np.dtype([("case", "<i8"), ("offset", "<i8"), ("size", "<i8"), ("used", "?")])
"""`offset` and `size` pick from `piece_bytes`. A piece that a kill has left over is not `used`."""
_EXTENTS = (*_TABLES, "centers", "pieces")
_PARTS = np.dtype([*_ORIGIN, *((name, "<i8", 2) for name in _EXTENTS), ("damage", "S200")])
"""Per rank file: the first row and the end of its share of each table."""


class MergedWriter:
    def __init__(self, file: h5py.File) -> None:
        self._file = file
        self._extents: list[tuple[Any, ...]] = []
        self._pieces: list[tuple[StoredPiece, int, int]] = []
        self._tables = {
            name: self._new_table(name, dtype, chunks=(2048,), compression=1)
            for name, dtype in {**_TABLES, "centers": np.dtype("<i4")}.items()
        }
        self._tables["piece_bytes"] = self._new_table("piece_bytes", np.dtype("u1"), chunks=(2**16,))

    def add(self, rank_rows: RankRows) -> None:
        first = self._lengths()

        def append(name: str, rows: Rows, **columns: object) -> None:
            self._append(name, select(rows, _TABLES[name], **rank_rows.origin._asdict(), **columns))

        append("runs", rank_rows.runs, solution=layout.shift(rank_rows.runs["solution"], first["solutions"]))
        append("solutions", rank_rows.solutions, offset=rank_rows.solutions["offset"] + first["centers"])
        append("bounds", rank_rows.bounds)
        for block in rank_rows.trace():
            append("trace", block)
        self._append("centers", rank_rows.centers)
        for piece in rank_rows.pieces:
            packed = np.frombuffer(piece.packed(), np.uint8)
            self._pieces.append((piece, len(self._tables["piece_bytes"]), len(packed)))
            self._append("piece_bytes", packed)
        extents = [(first[name], self._lengths()[name]) for name in _EXTENTS]
        self._extents.append((*rank_rows.origin, *extents, rank_rows.damage.encode()))

    def finish(
        self, manifest_json: str, certificates: dict[int, StoredCertificate], state: StoredState
    ) -> None:
        self._file.attrs["format_version"] = FORMAT_VERSION
        self._file["manifest"] = manifest_json
        self._file["parts"] = np.array(self._extents, _PARTS)
        used = {id(piece) for key in state.pieces for piece in state.used_pieces(key)}
        rows = [(piece.case, start, size, id(piece) in used) for piece, start, size in self._pieces]
        self._tables["pieces"] = self._new_table("pieces", _PIECES, chunks=(2048,))
        self._append("pieces", np.array(rows, _PIECES))
        proofs = self._file.create_group("proofs")
        for case, certificate in certificates.items():
            group = proofs.create_group(str(case))
            group.attrs.update(lower_bound=certificate.lower_bound, **certificate.origin._asdict())
            for name, array in certificate.arrays().items():
                group.create_dataset(name, data=array, compression=1 if array.size > 1000 else None)

    def _lengths(self) -> dict[str, int]:
        return {name: len(table) for name, table in self._tables.items()} | {"pieces": len(self._pieces)}

    def _new_table(self, name: str, dtype: np.dtype, **options: object) -> h5py.Dataset:
        return self._file.create_dataset(name, (0,), dtype, maxshape=(None,), fletcher32=True, **options)

    def _append(self, name: str, rows: Any) -> None:
        if len(rows):
            table = self._tables[name]
            table.resize((len(table) + len(rows),))
            table[-len(rows) :] = rows
