"""The search methods. Each is a module or subpackage of this one, named for the method, with a `create`."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from kernels.jit.cache import compiling_once
from kernels.jit.clock import now
from kernels.model import Case, Problem, make_distances
from kernels.model.on_demand import is_on_demand
from kernels.search import fast, filtered, simple, weighted
from kernels.search.base import Search
from kernels.search.core import CoreSearch
from kernels.search.weighted.paired import pairing_of
from kernels.search.weighted.single import Tabulate, WeightedSearch, tabulate_of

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
    if method == "weighted":
        pairing = pairing_of(case)
        last = replace(case, problem=pairing.problem) if pairing else case
        if tabulate := tabulate_of(last):
            _warm_up_table(last.problem, tabulate)
    began = now()
    if is_on_demand(case.distances):
        search = core_search(case, method, seed, start, k_max)
    else:
        search = _METHODS[method](case, seed, start, k_max or case.p)
    search.elapsed += now() - began
    return search


def core_search(
    case: Case, method: str, seed: int, start: tuple[int, ...] | None, k_max: int | None = None
) -> Search:
    """A search that runs `method` on a few of the clients and sites at a time."""
    hubs = None
    if method == "weighted" and not case.fixed:
        hubs = getattr(case.problem.weighted_moves(case), "HUBS", None)
    if hubs:
        warm_up(hubs, method, case.weights is not None)
    return CoreSearch(case, seed, start, _METHODS[method], k_max or case.p, hubs)


@cache
def warm_up(problem: Problem, method: str, has_weights: bool = False) -> None:
    """Compile a variant's kernels, or load them from the cache, so that no search time goes into that."""
    with compiling_once(f"{problem.name}-{method}{'-weights' * has_weights}"):
        new_search(_tiny_case(problem, has_weights), method, 0).run(1.0, max_iterations=1)


@cache
def _warm_up_table(problem: Problem, tabulate: Tabulate) -> None:
    """Few cases use a table, so `warm_up` leaves it out."""
    warm_up(problem, "weighted")
    with compiling_once(f"{problem.name}-table"):
        search = WeightedSearch(_tiny_case(problem, False), 0, None, 1)
        search.run(1.0, max_iterations=0)
        search.use_table(tabulate)
        search.run(1.0, max_iterations=1)


def _tiny_case(problem: Problem, has_weights: bool) -> Case:
    places = [2**place % 1009 for place in range(problem.least_p + 3)]
    line = [[abs(client - site) for site in places] for client in places]
    weights = np.ones(len(places), np.int64) if has_weights else None
    return Case(problem, make_distances(line, line), problem.least_p + 1, (), weights)
