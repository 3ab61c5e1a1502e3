"""Where derived files go: compiled code and distance matrices."""

import os
import tempfile
from functools import cache
from pathlib import Path

from kernels.files.home import user_path


def user_cache() -> Path:
    """The user's cache folder for this program. It may not exist, or be read-only.

    For a user with no home, as in many containers, it is left as a path that begins with `~`.
    """
    return user_path(os.environ.get("XDG_CACHE_HOME") or "~/.cache") / "pcenter"


def cache_home() -> Path:
    """The first writable of `$PCENTER_CACHE`, the user's cache folder and a private temporary folder."""
    chosen = os.environ.get("PCENTER_CACHE")
    return _first_writable(user_path(chosen) if chosen else None, user_cache())


@cache
def _first_writable(*choices: Path | None) -> Path:
    for choice in choices:
        if choice and not str(choice).startswith("~") and _is_writable(choice):
            return choice.absolute()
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
