"""Telling a failure that the machine's limits or settings cause from one that a file's content causes."""

import errno
import os
import re
import resource
from contextlib import suppress
from pathlib import Path

NEEDED_BYTES = 10**9
"""Address space in which the libraries and the compiler fit with some room to spare."""
_MARGIN_BYTES = 2**28
"""More than the largest library, LLVM, takes to load."""
_NOT_THE_CONTENT = (errno.EACCES, errno.EPERM, errno.EMFILE, errno.ENFILE, errno.ESTALE)


def address_space() -> int | None:
    """The limit that `ulimit -v` sets, in bytes."""
    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


def memory_shortage() -> str | None:
    """What to say if the process is near that limit. Libraries then fail with errors of every kind."""
    with suppress(OSError):
        used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
        if (limit := address_space()) and used + _MARGIN_BYTES > limit:
            return f"out of memory under `ulimit -v {limit // 1024}`; raise that limit"
    return None


def error_number(error: BaseException) -> int | None:
    quoted = re.search(r"errno = (\d+)", str(error))  # HDF5 gives the cause only in its message
    return int(quoted[1]) if quoted else getattr(error, "errno", None)


def is_lock_failure(error: BaseException) -> bool:
    """HDF5_USE_FILE_LOCKING makes HDF5 lock its files even when it is told not to."""
    return "unable to lock" in str(error)


def outside_cause(error: BaseException) -> str | None:
    """Why a sound file could have given this error, or None if the file itself is to blame."""
    if is_lock_failure(error):
        return "HDF5 cannot lock it; set HDF5_USE_FILE_LOCKING=FALSE"
    if (number := error_number(error)) and number in _NOT_THE_CONTENT:
        return os.strerror(number)
    return memory_shortage()
