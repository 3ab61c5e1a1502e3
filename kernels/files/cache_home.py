"""Where derived files go: compiled code and distance matrices."""

import os
import tempfile
from functools import cache
from pathlib import Path


def user_cache() -> Path:
    """The user's cache folder for this program. It may not exist, or be read-only."""
    return Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser() / "pcenter"


def cache_home() -> Path:
    """The first writable of `$PCENTER_CACHE`, the user's cache folder and a private temporary folder."""
    return _first_writable(os.environ.get("PCENTER_CACHE"), user_cache())


@cache
def _first_writable(*choices: str | Path | None) -> Path:
    for choice in choices:
        if choice and _is_writable(Path(choice)):
            return Path(choice).absolute()
    scratch = Path(tempfile.gettempdir()) / f"pcenter-{os.getuid()}"
    scratch.mkdir(mode=0o700, exist_ok=True)
    # Compiled code is loaded from here, so a folder that someone else made first will not do.
    return scratch if scratch.lstat().st_uid == os.getuid() else Path(tempfile.mkdtemp(prefix="pcenter-"))


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
