"""The search methods. Each is a module or subpackage of this one, named for the method, with a `create`."""

from collections.abc import Callable
from functools import cache

from kernels.jit.cache import compiling_once
from kernels.jit.clock import now
from kernels.model import Case, Problem, make_distances
from kernels.search import fast, filtered, simple, weighted
from kernels.search.base import Search

_METHODS: dict[str, Callable[[Case, int, tuple[int, ...] | None, int], Search]] = {
    "weighted": weighted.create,
    "fast": fast.create,
    "filtered": filtered.create,
    "simple": simple.create,
}


def new_search(
    case: Case, method: str, seed: int, start: tuple[int, ...] | None = None, k_max: int | None = None
) -> Search:
    """Set up a search from `start`, or from the method's own first solution. Setting up is search time."""
    if method not in case.problem.methods:
        raise ValueError(f"{case.problem.name} has no method {method!r}")
    if case.weights is not None and method != "weighted":
        raise ValueError(f"the method {method!r} does not take client weights; use 'weighted'")
    create = _METHODS[method]
    if method == "weighted" and (pairing := weighted.pairing_of(case)):
        warm_up(pairing.problem, method)
    began = now()
    search = create(case, seed, start, k_max or case.p)
    search.elapsed += now() - began
    return search


@cache
def warm_up(problem: Problem, method: str) -> None:
    """Compile a variant's kernels, or load them from the cache, so that no search time goes into that."""
    places = [2**place % 1009 for place in range(problem.least_p + 3)]
    line = [[abs(client - site) for site in places] for client in places]
    distances = make_distances(line, line)
    with compiling_once(f"{problem.name}-{method}"):
        new_search(Case(problem, distances, problem.least_p + 1), method, 0).run(1.0, max_iterations=1)
