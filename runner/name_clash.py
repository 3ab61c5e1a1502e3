"""Noticing that `runner`, `jobs` or `kernels` is someone else's module.

This file imports nothing of the project, so that `pcenter` can run it even when `runner` is the one hidden.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("runner", "jobs", "kernels")
_MARK = b"`pcenter`"
"""In the docstring of each of them. A path would not tell, as pip lets packages overwrite each other."""


class NameClashError(ImportError):
    """The message names the other module and the remedy."""


def check_names() -> None:
    """Look at what Python would import under each name, without running it."""
    for name in _PACKAGES:
        own = Path(__file__).resolve().parents[1] / name
        found = _location(name)
        if found and found.name == "__init__.py" and _MARK in found.read_bytes():
            continue
        if found is None or own in (found, found.parent):
            raise NameClashError(
                f"pcenter's package `{name}` in {own.parent} was overwritten or removed by another package "
                "of that name; install pcenter again, in a virtual environment of its own"
            )
        found = found.parent if found.name == "__init__.py" else found
        remedy = (
            "uninstall that package, or install pcenter in a virtual environment of its own"
            if found.parent.name in ("site-packages", "dist-packages")
            else "rename it, or use the `pcenter` command, which does not import from the current folder"
        )
        raise NameClashError(f"{found} hides pcenter's own package `{name}`, by having its name; {remedy}")


def _location(name: str) -> Path | None:
    """A module's file, or the folder of a package that has no `__init__.py`."""
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
    places = [spec.origin, *(spec.submodule_search_locations or ())] if spec else []
    return next((Path(place).resolve() for place in places if place), None)


def exit_on_clash() -> None:
    try:
        check_names()
    except NameClashError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
