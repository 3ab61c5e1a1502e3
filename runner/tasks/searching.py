"""A search task."""

import math

from jobs.tasks import Settings
from kernels.model import Case, Solution
from kernels.model.objective import evaluate
from kernels.search import new_search
from kernels.search.base import Improvement, Search
from runner.storage.records import Status
from runner.tasks.channel import Channel, Outcome

SLICE_SECONDS = 0.02


def run_search(case: Case, method: str, seed: int, settings: Settings, channel: Channel) -> Outcome:
    search = new_search(case, method, seed, settings.start, settings.k_max)
    time_limit = math.inf if settings.time_limit is None else settings.time_limit
    # Nothing is offered before the search has a first solution of its own to report.
    trace = search.run(SLICE_SECONDS, max_iterations=0)
    while True:
        if trace:
            channel.improved(checked_best(search), trace)
            last = trace[-1]
        told = channel.poll()
        spent = search.elapsed >= time_limit or search.iterations == settings.max_iterations
        status = reached(last.value, channel.lower_bound, settings.target) or ("limit" if spent else told)
        if status:
            return Outcome(status, last.value, last.time, search.elapsed, search.iterations)
        seconds = min(SLICE_SECONDS, time_limit - search.elapsed)
        trace = run_slice(search, seconds, settings.max_iterations, settings.target, channel)


def run_slice(
    search: Search, seconds: float, max_iterations: int | None, target: int | None, channel: Channel
) -> list[Improvement]:
    if channel.incumbent:
        search.offer(channel.incumbent)
    goal = max((value for value in (channel.lower_bound, target) if value is not None), default=-1)
    return search.run(seconds, max_iterations, goal)


def reached(value: int, lower_bound: int | None, target: int | None) -> Status | None:
    """The status of a task that needs to go no further than `value`."""
    if lower_bound is not None and value < lower_bound:
        raise AssertionError(f"a solution of value {value} contradicts the lower bound {lower_bound}")
    if value == lower_bound:
        return "optimal"
    return "target" if target is not None and value <= target else None


def checked_best(search: Search) -> Solution:
    """A kernel's word for a value is never taken."""
    assert search.best
    solution = evaluate(search.case, search.best.centers)
    if solution != search.best:
        raise AssertionError(f"the search claims {search.best.value} for centers worth {solution.value}")
    return solution
