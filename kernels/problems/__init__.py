"""The problems. Each is a subpackage that holds all of its cost logic, one module per use.

`cost` is the definition and the Property 2 bound. The other modules serve one search method or the
prover. They are imported on demand, so that a process loads only the kernels that it runs.
"""

from importlib import import_module
from types import ModuleType
from typing import NamedTuple


class Problem(NamedTuple):
    title: str
    least_p: int
    needs_site_distances: bool
    methods: tuple[str, ...]


PROBLEMS = {
    "pcp": Problem("p-center", 1, False, ("weighted", "fast", "simple")),
    "pncp": Problem("p-next center", 2, True, ("weighted", "fast", "filtered", "simple")),
    "pscp": Problem("p-second center", 2, False, ("weighted", "fast", "simple")),
}


def part(problem: str, module: str) -> ModuleType:
    """One module of a problem's subpackage."""
    return import_module(f"{__name__}.{problem}.{module}")
