"""A disk cache for compiled kernels that is safe on a cluster.

numba's own cache will not do: it leaves callers stale when a callee in another file changes, it fails
on import when the install and the home are read-only, its numbered index can pair a signature with the
wrong code when processes write at once, and it runs damaged code. Here each compiled function is one file
that is renamed into place. Its name is a digest of the signature, the CPU and the sources that the function
can depend on, and it begins with a checksum.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
from numba import types

from kernels.files import cache_size, compile_lock
from kernels.files.atomic import replacing
from kernels.files.cache_home import cache_home
from kernels.files.compile_lock import compiling_once
from kernels.jit import sources

__all__ = ["attach", "compiling_once"]

_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_PLAIN_TYPES = (types.Number, types.Boolean, types.Array, types.Record, types.NoneType, types.Omitted)
_CHECKSUM_BYTES = 32


def attach(dispatcher: Any) -> None:
    """Give a jitted function this cache. If numba has no place for it, the function stays uncached."""
    original = getattr(dispatcher, "_cache", None)
    if hasattr(original, "load_overload") and hasattr(original, "save_overload"):
        entries = _Entries(dispatcher.py_func)
        original.load_overload, original.save_overload = entries.load, entries.save  # type: ignore[union-attr]


class _Entries:
    """The cache of one function. Whatever is wrong, in a file or with numba's internals, costs a compile."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load(self, signature: Any, context: Any, *_: Any) -> Any:
        path = None
        with suppress(Exception):
            path = self._path(signature, context.codegen())
        if path is None:
            return None
        return _read(path, signature, context) or compile_lock.wait_for(
            lambda: _read(path, signature, context), path.parent
        )

    def save(self, signature: Any, result: Any, *_: Any) -> None:
        with suppress(Exception):
            from numba.core import serialize

            path = self._path(signature, result.codegen)
            if path and not result.library.has_dynamic_globals:  # which are addresses in this process
                content = serialize.dumps((signature, result._reduce()))
                path.parent.mkdir(parents=True, exist_ok=True)
                with replacing(path) as temporary:
                    temporary.write_bytes(_checksum(path, content) + content)
                _trim_once()

    def _path(self, signature: Any, codegen: Any) -> Path | None:
        """Where the code belongs, or None if the sources do not determine it."""
        function, classes = self._function, _classes(signature)
        if classes is None or function.__closure__:
            return None
        digest = sources.digest({function.__module__, *(each.__module__ for each in classes)})
        if digest is None:
            return None
        settings = [getattr(numba.config, name, None) for name in _SETTINGS]
        versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
        folder = cache_home() / "compiled" / _short_digest(versions, settings, codegen.magic_tuple())
        key = _short_digest(digest, function.__code__.co_firstlineno, signature, classes)
        return folder / f"{function.__module__}.{function.__name__}-{key}"


def _classes(arguments: Iterable[Any]) -> list[type] | None:
    """The named tuple classes in these numba types, or None if one is of a kind that may bring other code."""
    classes = []
    for argument in arguments:
        if isinstance(argument, types.BaseTuple):
            if (inner := _classes(argument.types)) is None:
                return None
            classes += [argument.instance_class] if isinstance(argument, types.BaseNamedTuple) else []
            classes += inner
        elif not isinstance(argument, _PLAIN_TYPES):
            return None
    return classes


def _read(path: Path, signature: Any, context: Any) -> Any:
    with suppress(Exception):
        from numba.core import compiler, runtime

        stored = path.read_bytes()
        checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
        if checksum == _checksum(path, content):
            stored_signature, code = pickle.loads(content)
            if stored_signature == signature:
                # The code needs only the runtime. `context.refresh` would import the compiler's libraries.
                runtime.rtsys.initialize(context)
                cache_size.mark_used(path)
                return compiler.CompileResult._rebuild(context, *code)
    return None


def _checksum(path: Path, content: bytes) -> bytes:
    """It covers the name too, so that a sound entry in the place of another counts as damaged."""
    return hashlib.sha256(f"{path.parent.name}/{path.name}".encode() + content).digest()


def _short_digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


@cache
def _trim_once() -> None:
    cache_size.trim("compiled")
