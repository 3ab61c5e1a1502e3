"""An instance as one file: its matrices, then a JSON description, then a footer that seals both."""

import json
import mmap
import os
import struct
import time
import zlib
from collections.abc import Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from jobs.instances.fixed_point import Scaled, is_symmetric
from jobs.instances.instance import Instance
from jobs.instances.limits import check_memory
from kernels.model import Distances, Ints, frozen
from kernels.model.blocks import row_blocks

# The bytes of the matrices, their checksum, the description's checksum, and the file's time of change.
_FOOTER = struct.Struct("<QIIq")
_ALWAYS_CHECKED = 2**25
"""A larger entry has its matrices checked only if it was written to since it was sealed."""


def write_entry(path: Path, scaled: Scaled) -> None:
    """Stream the matrices to `path`. Plain writes report a full disk, where a mapping would crash."""
    clients, sites = scaled.shape
    with path.open("w+b") as file:
        places = {"by_client": (0, scaled.shape)}
        by_client = by_site = _append(file, scaled.client_blocks(), scaled.shape)
        if not is_symmetric(by_client):
            scaled.check_size(symmetric=False)
            places["by_site"] = (file.tell(), (sites, clients))
            columns = (frozen(by_client[:, block].T) for block in row_blocks(sites, clients))
            by_site = _append(file, columns, (sites, clients))
        between = None
        if scaled.own_between:
            places["between"] = (file.tell(), (sites, sites))
            between = _append(file, scaled.between_blocks(), (sites, sites))
        elif not scaled.raw.between:
            places["between"] = (0, (0, 0))
        instance = scaled.instance("", by_client, by_site, between)
        del by_client, by_site, between
        facts = {field.name: getattr(instance, field.name) for field in fields(instance)}
        description = json.dumps(facts | {"distances": places}, default=np.ndarray.tolist).encode()
        del instance, facts
        # A time in the past, and even for FAT's sake, so that any later write changes it.
        sealed = int(time.time()) // 2 * 2 - 2
        file.write(
            description + _FOOTER.pack(file.tell(), zlib.crc32(_map(file)), zlib.crc32(description), sealed)
        )
        file.flush()
        os.fsync(file.fileno())
    os.utime(path, (sealed, sealed))


def _append(file: BinaryIO, blocks: Iterable[Ints], shape: tuple[int, int]) -> Ints:
    start = file.tell()
    for block in blocks:
        file.write(block.data)
    file.flush()
    return _matrix(_map(file), start, shape)


def _map(file: BinaryIO) -> mmap.mmap:
    return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _matrix(memory: mmap.mmap, start: int, shape: tuple[int, int]) -> Ints:
    return np.frombuffer(memory, np.int32, shape[0] * shape[1], start).reshape(shape)


def read_entry(path: Path, name: str) -> Instance | None:
    """The instance with its matrices mapped read-only, or None if the entry is missing or damaged."""
    try:
        with path.open("rb") as file:
            status = os.fstat(file.fileno())
            if status.st_size <= _FOOTER.size:
                return None
            if status.st_size > _ALWAYS_CHECKED:
                check_memory(f"{name}: the distances", status.st_size)
            memory = _map(file)
    except OSError:
        return None
    size, matrix_sum, description_sum, sealed = _FOOTER.unpack(memory[-_FOOTER.size :])
    description = memoryview(memory)[size : -_FOOTER.size]
    if not description or zlib.crc32(description) != description_sum:
        return None
    trusted = size > _ALWAYS_CHECKED and status.st_mtime == sealed
    if not trusted and zlib.crc32(memoryview(memory)[:size]) != matrix_sum:
        return None
    return _instance(json.loads(bytes(description)) | {"name": name}, memory)


def _instance(facts: dict[str, Any], memory: mmap.mmap) -> Instance:
    matrices = {role: _matrix(memory, *place) for role, place in facts["distances"].items()}
    facts["distances"] = Distances(*(matrices.get(role, matrices["by_client"]) for role in Distances._fields))
    for key in ("client_ids", "site_ids", "notes", "warnings"):
        facts[key] = tuple(facts[key])
    for key in ("client_points", "site_points"):
        facts[key] = facts[key] and np.array(facts[key], float)
    return Instance(**facts)
