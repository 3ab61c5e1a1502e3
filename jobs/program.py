"""The name of the command line, for help texts and for messages that recommend a command."""

import sys
from pathlib import Path


def program_name() -> str:
    """As the user typed it: `pcenter`, `python -m pcenter` or `python3 -m runner`."""
    module = getattr(getattr(sys.modules.get("__main__"), "__spec__", None), "name", None)
    if module in ("pcenter.__main__", "runner.__main__"):
        return f"{Path(sys.orig_argv[0]).name} -m {module.partition('.')[0]}"
    return "pcenter"
