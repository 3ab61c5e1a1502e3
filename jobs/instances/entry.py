"""An instance as one file: its matrices, then the rest of it pickled, then a footer with a checksum."""

import io
import pickle
import struct
import zlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from jobs.instances.fixed_point import Matrix, Scaled
from jobs.instances.instance import Instance
from jobs.instances.limits import check_memory
from jobs.instances.mapping import map_file
from kernels.files.cache_size import mark_used

# Where the pickle starts, and the checksum of all that comes before the footer.
_FOOTER = struct.Struct("<QI")
_MAPPED_FROM = 2**20
"""A smaller entry is read into memory, after which nothing that happens to its file matters."""


def write_entry(path: Path, scaled: Scaled) -> None:
    """Stream the matrices to `path`. Plain writes report a full disk, where a mapping would crash."""
    places: dict[int, tuple[int, tuple[int, int], str]] = {}
    checksum = 0

    with path.open("w+b") as file:

        def store(blocks: Iterable[Matrix], shape: tuple[int, int]) -> Matrix:
            nonlocal checksum
            start = file.tell()
            for block in blocks:
                file.write(block.data)
                checksum = zlib.crc32(block.data, checksum)
            file.flush()
            matrix = _matrix(map_file(path), start, shape, block.dtype.str)
            places[id(matrix)] = start, shape, block.dtype.str
            return matrix

        class Pickler(pickle.Pickler):
            def persistent_id(self, value: object) -> object:
                return places.get(id(value))

        description = io.BytesIO()
        Pickler(description, protocol=5).dump(scaled.instance("", store))
        footer = _FOOTER.pack(file.tell(), zlib.crc32(description.getbuffer(), checksum))
        file.writelines([description.getbuffer(), footer])


def _matrix(memory: memoryview, start: int, shape: tuple[int, int], dtype: str) -> Matrix:
    return np.frombuffer(memory, dtype, shape[0] * shape[1], start).reshape(shape)


def read_entry(path: Path, name: str) -> Instance | None:
    """The instance with its matrices read-only, or None if the entry is missing or damaged."""
    try:
        if (size := path.stat().st_size) <= _FOOTER.size:
            return None
        if size >= _MAPPED_FROM:
            check_memory(f"{name}: the distances", size)
        memory = map_file(path) if size >= _MAPPED_FROM else memoryview(path.read_bytes())
    except OSError:
        return None
    start, checksum = _FOOTER.unpack(memory[-_FOOTER.size :])
    if zlib.crc32(memory[: -_FOOTER.size]) != checksum or not 0 <= start < size - _FOOTER.size:
        return None
    matrices: dict[int, Matrix] = {}

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: Any) -> Matrix:
            return matrices.setdefault(place[0], _matrix(memory, *place))

    try:
        instance = replace(Unpickler(io.BytesIO(memory[start : -_FOOTER.size])).load(), name=name)
    except Exception:  # a damaged `start`, or the pickle of another version of NumPy
        return None
    mark_used(path)
    return instance
