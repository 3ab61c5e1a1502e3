"""Instances: reading, generating and caching them.

The functions here are imported on first use, so that `jobs.instances.source` loads without NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jobs.instances.arrays import from_matrix
    from jobs.instances.cases import make_case
    from jobs.instances.loading import load

__all__ = ["from_matrix", "load", "make_case"]

_HOMES = {"from_matrix": "arrays", "load": "loading", "make_case": "cases"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
