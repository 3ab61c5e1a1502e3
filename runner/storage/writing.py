"""Writing a file so that it is there whole or not at all, and explaining a write that fails."""

import errno
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


class StorageError(Exception):
    """An output cannot be written. What was stored before is still whole."""


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn a failure of the system or of HDF5 to write `path` into a `StorageError`."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        quoted = re.search(r"errno = (\d+)", str(error))  # HDF5 gives the cause only in its message
        number = int(quoted[1]) if quoted else getattr(error, "errno", None)
        cause = os.strerror(number) if number else str(error)
        advice = "free some space" if number in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) else "mend that"
        raise StorageError(
            f"cannot write {path}: {cause}. Earlier results are whole: {advice} and run the command again"
        ) from error


def temporary_beside(path: Path) -> Path:
    return path.with_name(f".{path.name}.{uuid.uuid4().hex[:12]}.tmp")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write, which then takes the place of `path` in one step."""
    temporary = temporary_beside(path)
    try:
        with explained(path):
            yield temporary
            with temporary.open("rb") as file:
                os.fsync(file.fileno())
            temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def remove_temporaries(folder: Path) -> None:
    """Clear up after a writer that was killed. Only the holder of the campaign's lock may."""
    for leftover in folder.glob(".*.????????????.tmp"):
        with suppress(OSError):
            leftover.unlink()
