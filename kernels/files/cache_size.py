"""Keeping the caches within their limits, by removing the files that were used longest ago."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from kernels.files.cache_home import cache_home

_DEFAULT_GB = {"compiled": 0.5, "matrices": 20.0}
KINDS = tuple(_DEFAULT_GB)
_IN_USE_SECONDS = 600.0


class CachedFile(NamedTuple):
    used: float
    size: int
    path: Path


def limit(kind: str) -> int:
    """The most bytes that the cache of this kind keeps."""
    return int(_DEFAULT_GB[kind] * 1e9)


def mark_used(path: Path) -> None:
    """Note that an entry was read. Its access time is set by hand, since many mounts do not keep it."""
    with suppress(OSError):
        status = path.stat()
        if status.st_atime < time.time() - _IN_USE_SECONDS / 2:
            os.utime(path, ns=(time.time_ns(), status.st_mtime_ns))


def cached_files(kind: str) -> list[CachedFile]:
    """The files of one cache, from the one that was used longest ago."""
    files = []
    for folder, _, names in os.walk(cache_home() / kind):
        for path in (Path(folder, name) for name in names):
            with suppress(OSError):
                status = path.stat()
                files.append(CachedFile(max(status.st_atime, status.st_mtime), status.st_size, path))
    return sorted(files)


def trim(kind: str) -> None:
    """Bring a cache within its limit. Call it after adding an entry. Files just used are spared."""
    files = cached_files(kind)
    excess = sum(file.size for file in files) - limit(kind)
    for file in files:
        if excess <= 0 or file.used > time.time() - _IN_USE_SECONDS:
            break
        with suppress(OSError):
            file.path.unlink()
            excess -= file.size
