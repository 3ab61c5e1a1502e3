"""Writing an output file, and explaining a write that fails."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kernels.files.atomic import TEMPORARY_NAMES, replacing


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


def write_text(path: Path, text: str) -> None:
    with explained(path), replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")


def remove_temporaries(folder: Path) -> None:
    """Clear up after a writer that was killed. Only the holder of the campaign's lock may."""
    for leftover in folder.glob(TEMPORARY_NAMES):
        with suppress(OSError):
            leftover.unlink()
