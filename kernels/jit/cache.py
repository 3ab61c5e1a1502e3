"""A disk cache for compiled kernels that is safe on a cluster.

numba's own cache will not do: it leaves callers stale when a callee in another file changes, it fails
on import when the install and the home are read-only, and its numbered index can pair a signature with
the wrong code when processes write at once. Here a folder is keyed by a digest of all kernel sources,
and each compiled function is one file, named by its signature and the CPU, and renamed into place.
"""

import fcntl
import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.core.runtime import rtsys

from kernels.files.atomic import replacing
from kernels.files.cache_home import cache_home


@cache
def _source_digest() -> str:
    versions = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)
    digest = hashlib.sha256(repr(versions).encode())
    for source in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _folder() -> Path:
    folder = cache_home() / "compiled" / _source_digest()
    folder.mkdir(parents=True, exist_ok=True)
    return folder


class CompiledCache(caching.NullCache):
    """The cache of one jitted function. A missing, damaged or unwritable entry only costs a compile."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__qualname__}"

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = hashlib.sha256(repr((signature, codegen.magic_tuple())).encode()).hexdigest()[:16]
        return _folder() / f"{self._name}-{key}"

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Compiled code needs only the runtime. `context.refresh` would also import the compiler's libraries.
        rtsys.initialize(context)
        try:
            stored_signature, code = pickle.loads(self._path(signature, context.codegen()).read_bytes())
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        return compiler.CompileResult._rebuild(context, *code) if stored_signature == signature else None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            raise TypeError(f"{self._name} holds addresses of this process, so it cannot be cached")
        with suppress(OSError), replacing(self._path(signature, result.codegen)) as temporary:
            temporary.write_bytes(serialize.dumps((signature, result._reduce())))


@contextmanager
def compiling_once(name: str) -> Iterator[None]:
    """Let one process at a time into the block, until one has got through it and so filled the cache.

    Where the file system has no locks, all go in at once and each compiles for itself.
    """
    lock = None
    with suppress(OSError):
        done = _folder() / f"{name}.done"
        lock = (_folder() / f"{name}.lock").open("a")
        if not done.exists():
            fcntl.flock(lock, fcntl.LOCK_EX)
            if done.exists():
                fcntl.flock(lock, fcntl.LOCK_UN)
    try:
        yield
        if lock:
            with suppress(OSError):
                done.touch()
    finally:
        if lock:
            lock.close()
