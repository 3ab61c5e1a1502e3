"""Standard input and pipes. They can be read only once, and an input is read again to verify a result."""

import hashlib
import stat
import sys
import time
from contextlib import suppress
from pathlib import Path

from jobs.errors import InputError
from jobs.instances.limits import check_memory
from kernels.files.atomic import replacing
from kernels.files.cache_home import cache_home

_KEPT_SECONDS = 30 * 24 * 3600


def as_file(path: Path) -> Path:
    """The path itself; or, for `-` or a pipe, that of a copy of its content in the cache folder."""
    is_stdin = str(path) in ("-", "/dev/stdin")
    if not is_stdin and not _is_pipe(path):
        return path
    if is_stdin and (sys.stdin is None or sys.stdin.isatty()):
        raise InputError("standard input: nothing is piped in; name a file, or use `< FILE`")
    name, data = "stdin" if is_stdin else path.name, bytearray()
    try:
        with open(sys.stdin.fileno() if is_stdin else path, "rb", closefd=not is_stdin) as stream:
            while chunk := stream.read(2**24):
                data += chunk
                check_memory(f"{name}: its lines so far", 2 * len(data))
        if not data:
            raise InputError(f"{'standard input' if is_stdin else path}: it is empty")
        copy = cache_home() / "piped" / hashlib.sha256(data).hexdigest()[:16] / name
        _remove_old_copies(copy.parents[1])
        copy.parent.mkdir(parents=True, exist_ok=True)
        with replacing(copy) as temporary:
            temporary.write_bytes(data)
    except OSError as error:
        raise InputError(f"{name}: cannot be copied to {cache_home()}: {error.strerror or error}") from None
    return copy


def _is_pipe(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return stat.S_ISFIFO(path.stat().st_mode)
    return False


def _remove_old_copies(folder: Path) -> None:
    for copy in folder.glob("*/*"):
        with suppress(OSError):
            if time.time() - copy.stat().st_mtime > _KEPT_SECONDS:
                copy.unlink()
                copy.parent.rmdir()
