"""Solve p-center, p-next center and p-second center problems.

The names in `__all__` are the public API, which `pcenter` offers too. They are imported on first use, so
that the command line starts quickly. Every submodule is internal, as are `jobs` and `kernels`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from runner.name_clash import check_names

if TYPE_CHECKING:
    from jobs.errors import InputError
    from jobs.instances.instance import Instance
    from runner.api.reading import read
    from runner.api.result import Evaluation, Progress, Result, Service
    from runner.api.solving import evaluate, solve
    from runner.results.loading import Campaign, TracePoint, load
    from runner.results.tables import CaseResult, RunResult

__version__ = "0.1.0"

__all__ = [
    "Campaign",
    "CaseResult",
    "Evaluation",
    "InputError",
    "Instance",
    "Progress",
    "Result",
    "RunResult",
    "Service",
    "TracePoint",
    "evaluate",
    "load",
    "read",
    "solve",
]

_HOMES = {
    "jobs.errors": ("InputError",),
    "jobs.instances.instance": ("Instance",),
    "runner.api.reading": ("read",),
    "runner.api.result": ("Evaluation", "Progress", "Result", "Service"),
    "runner.api.solving": ("evaluate", "solve"),
    "runner.results.loading": ("Campaign", "TracePoint", "load"),
    "runner.results.tables": ("CaseResult", "RunResult"),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            check_names()
            return globals().setdefault(name, getattr(import_module(home), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
