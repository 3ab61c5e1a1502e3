"""Writing an output file, and explaining a write that fails."""

import errno
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kernels.files.atomic import TEMPORARY_NAMES, replacing
from runner.system.limits import error_number, is_lock_failure, outside_cause

lock_checks: dict[Path, Callable[[], None]] = {}
"""For each folder that this process has locked, by absolute path: what raises if the lock has been lost."""


class StorageError(Exception):
    """An output cannot be written. What was stored before is still whole."""


@contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn a failure of the system or of HDF5 to write `path` into a `StorageError`.

    Raises one at once if this process has lost the lock on the folder.
    """
    _check_lock(path)
    try:
        yield
    except (OSError, RuntimeError) as error:
        _check_lock(path)  # the new holder removes temporary files
        number = error_number(error)
        cause = (
            os.strerror(number) if number and not is_lock_failure(error) else outside_cause(error) or error
        )
        advice = "free some space" if number in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) else "mend that"
        raise StorageError(
            f"cannot write {path}: {cause}. Earlier results are whole: {advice} and run the command again"
        ) from error


def write_text(path: Path, text: str) -> None:
    with explained(path), replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", newline="")
        _check_lock(path)


def remove_temporaries(folder: Path) -> None:
    """Clear up after a writer that was killed. Only the holder of the campaign's lock may."""
    for leftover in folder.glob(TEMPORARY_NAMES):
        with suppress(OSError):
            leftover.unlink()


def _check_lock(path: Path) -> None:
    for folder, check in list(lock_checks.items()):
        if path.absolute().is_relative_to(folder):
            check()
