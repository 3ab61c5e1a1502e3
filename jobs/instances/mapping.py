"""Mapping a file without keeping it open. Before Python 3.13, `mmap` holds a descriptor per mapping."""

import ctypes
import mmap
import os
import threading
import time
import weakref
from pathlib import Path

import numpy as np

from kernels.files.cache_size import mark_used

_RENEWAL_SECONDS = 120

_libc = ctypes.CDLL(None, use_errno=True)
_libc.mmap.restype = ctypes.c_void_p
_libc.mmap.argtypes = (ctypes.c_void_p, ctypes.c_size_t, *[ctypes.c_int] * 3, ctypes.c_long)
_libc.munmap.argtypes = (ctypes.c_void_p, ctypes.c_size_t)

_mapped: dict[int, tuple[Path, int]] = {}
"""By address, each mapped file and its size."""
_renewing: set[int] = set()
"""The IDs of the processes that have their thread; a forked one inherits none."""


def map_file(path: Path) -> memoryview:
    """The file's bytes, read-only. While they are mapped the file is marked as used, so no job evicts it."""
    with path.open("rb") as file:
        size = os.fstat(file.fileno()).st_size
        address = _libc.mmap(None, size, mmap.PROT_READ, mmap.MAP_SHARED, file.fileno(), 0)
        if address == ctypes.c_void_p(-1).value:
            raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    memory = (ctypes.c_ubyte * size).from_address(address)
    _mapped[address] = path, size
    weakref.finalize(memory, _unmap, address, size).atexit = False
    if os.getpid() not in _renewing:
        _renewing.add(os.getpid())
        threading.Thread(target=_renew, name="cache renewal", daemon=True).start()
    return memoryview(memory).cast("B").toreadonly()


def place_in_file(memory: memoryview) -> tuple[Path, int] | None:
    """The file and the offset of these bytes, if they are part of what `map_file` gave."""
    start = np.frombuffer(memory, np.uint8).ctypes.data
    for address, (path, size) in _mapped.copy().items():
        if address <= start <= address + size - memory.nbytes and path.exists():
            return path, start - address
    return None


def _unmap(address: int, size: int) -> None:
    del _mapped[address]
    _libc.munmap(address, size)


def _renew() -> None:
    while True:
        time.sleep(_RENEWAL_SECONDS)
        for path, _ in _mapped.copy().values():
            mark_used(path)
