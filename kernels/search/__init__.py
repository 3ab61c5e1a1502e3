"""The search methods. Each is a module or subpackage of this one, named for the method, with a `create`."""

from functools import cache
from importlib import import_module

from kernels.clock import now
from kernels.compiled_cache import compiling_once
from kernels.model import Case, make_distances
from kernels.search.base import Search


def new_search(
    case: Case, method: str, seed: int, start: tuple[int, ...] | None = None, k_max: int | None = None
) -> Search:
    """Set up a search from `start`, or from the method's own first solution. Setting up is search time."""
    create = import_module(f"{__name__}.{method}").create
    began = now()
    search = create(case, seed, start, k_max or case.p)
    search.elapsed += now() - began
    return search


@cache
def warm_up(problem: str, method: str) -> None:
    """Compile a variant's kernels, or load them from the cache, so that no search time goes into that."""
    line = [[abs(client - site) for site in range(4)] for client in range(4)]
    with compiling_once(f"{problem}-{method}"):
        new_search(Case(problem, make_distances(line, line), 2), method, 0).run(1.0, max_iterations=1)
