"""An instance as one file: its arrays, then the rest of it as JSON, then a footer with a checksum.

An entry holds data only, so reading one from a folder that others can write to runs no code of theirs.
"""

import json
import struct
import zlib
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from jobs.instances.fixed_point import Matrix, Scaled
from jobs.instances.instance import Instance
from jobs.instances.limits import check_memory
from jobs.instances.mapping import map_file
from kernels.files.cache_size import mark_used
from kernels.model import Distances, frozen

# Where the JSON starts, and the checksum of all that comes before the footer.
_FOOTER = struct.Struct("<QI")
_MAPPED_FROM = 2**20
"""A smaller entry is read into memory, after which nothing that happens to its file matters."""


def write_entry(path: Path, scaled: Scaled) -> None:
    """Stream the matrices to `path`. Plain writes report a full disk, where a mapping would crash."""
    places: dict[int, dict[str, Any]] = {}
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
            places[id(matrix)] = {"start": start, "shape": shape, "dtype": block.dtype.str}
            return matrix

        def encoded(value: Any) -> object:
            if isinstance(value, np.generic):
                return value.item()
            if id(value) in places:
                return places[id(value)]
            return {"values": value.ravel().tolist(), "shape": value.shape, "dtype": value.dtype.str}

        instance = scaled.instance("", store)
        facts = {field.name: getattr(instance, field.name) for field in fields(instance)}
        description = json.dumps(facts, default=encoded).encode()
        file.writelines([description, _FOOTER.pack(file.tell(), zlib.crc32(description, checksum))])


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
    try:
        instance = _instance(json.loads(bytes(memory[start : -_FOOTER.size])) | {"name": name}, memory)
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        return None
    mark_used(path)
    return instance


def _instance(facts: dict[str, Any], memory: memoryview) -> Instance:
    matrices: dict[int, Matrix] = {}  # Matrices that were one array are so again.

    def decoded(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(map(decoded, value))
        if not isinstance(value, dict):
            return value
        if "start" in value:
            return matrices.setdefault(value["start"], _matrix(memory, **value))
        return np.array(value["values"], value["dtype"]).reshape(value["shape"])

    facts = {key: decoded(value) for key, value in facts.items()}
    by_client, by_site, between = facts["distances"]
    between = between if between.size else frozen(between)
    distances = Distances(by_client, by_site, between)
    # Kernels do not check their indices.
    clients, sites = len(facts["client_ids"]), len(facts["site_ids"])
    shapes = [(clients, sites), (sites, clients), (sites, sites) if between.size else (0, 0)]
    if [(each.shape, each.dtype) for each in distances] != [(shape, np.int32) for shape in shapes]:
        raise ValueError("the matrices do not match the IDs")
    facts["distances"] = distances
    return Instance(**facts)
