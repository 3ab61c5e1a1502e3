"""Libraries that only some formats need, and that are installed as extras."""

from importlib import import_module
from typing import Any

from jobs.errors import InputError

_EXTRA_OF = {"pyarrow": "parquet", "pyogrio": "gis", "pyproj": "gis", "shapely": "gis"}


def require(module: str, origin: object) -> Any:
    """The module, or an error that gives the command to install it."""
    package = module.partition(".")[0]
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"{origin}: reading this needs {package}; install it with "
            f"`pip install 'pcenter[{_EXTRA_OF[package]}]'`"
        ) from None
