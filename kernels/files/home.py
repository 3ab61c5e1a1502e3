"""The home folder in paths."""

import os
from pathlib import Path


def user_path(text: str | Path) -> Path:
    """With `~` expanded. For an unknown user, or with no home, it stays a plain name, as in a shell."""
    return Path(os.path.expanduser(text))  # noqa: PTH111 - Path.expanduser raises there.
