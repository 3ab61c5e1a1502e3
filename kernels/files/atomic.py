"""Writing a file so that it is there whole or not at all."""

import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

TEMPORARY_NAMES = ".*.????????????.tmp"
"""A glob pattern for what `temporary_beside` returns, and a killed writer leaves behind."""


def temporary_beside(path: Path) -> Path:
    # The name is cut short, since a file system allows about 255 bytes for it.
    return path.with_name(f".{path.name[:50]}.{uuid.uuid4().hex[:12]}.tmp")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a temporary path to write. If the block succeeds, it takes the place of `path` in one step."""
    temporary = temporary_beside(path)
    try:
        yield temporary
        with temporary.open("rb") as file:
            os.fsync(file.fileno())
        temporary.replace(path)
    finally:
        with suppress(OSError):
            temporary.unlink()
