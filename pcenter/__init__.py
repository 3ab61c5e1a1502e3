"""Solve p-center, p-next center and p-second center problems.

These are the public names of `runner`, under the project's own name. Each is imported on first use.
"""

from importlib import import_module
from pathlib import Path
from runpy import run_path
from typing import TYPE_CHECKING, Any

# Run by its path, because `import runner` is one of the things that it checks.
_name_clash = run_path(str(Path(__file__).parents[1] / "runner" / "name_clash.py"))

if TYPE_CHECKING:
    from runner import *  # noqa: F403
    from runner import __version__ as __version__
else:

    def __getattr__(name: str) -> Any:
        if not name.startswith("_") or name in ("__all__", "__version__"):
            _name_clash["check_names"]()
            runner = import_module("runner")
            if name.startswith("_") or name in runner.__all__:
                return globals().setdefault(name, getattr(runner, name))
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __getattr__("__all__")
