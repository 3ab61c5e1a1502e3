"""Time-to-target distributions: the share of runs, or of cases, that has got there by each time."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from kernels.problems import PROBLEMS
from runner.console.wording import count, duration
from runner.report.charts.plot import Axis, Plot, log_time_axis
from runner.report.history import CaseHistory, History, methods_of

Aim: TypeAlias = tuple[CaseHistory, int]
Size: TypeAlias = tuple[int, int]
Times: TypeAlias = list[float | None]
"""None for one that never got there. It still counts, so its curve ends below 100%."""

_NARROW, _WIDE = (358, 220), (560, 250)
_SHARE = Axis(0, 1.02, [(quarter / 4, f"{quarter / 4:.0%}") for quarter in range(5)])
_TARGETS: dict[str, Callable[[CaseHistory], int | None]] = {
    "the best value found": lambda case: case.goal,
    "the published value": lambda case: case.spec.published,
    "the config's target": lambda case: case.spec.settings.target,
}


class Distribution(NamedTuple):
    title: str
    subtitle: str
    plot: Plot
    legend: list[tuple[str, str, str]]
    """Per curve: its style, its name and its figures."""


def run_distributions(history: History) -> list[Distribution]:
    """Per kind of target and problem, unless the targets are those of an earlier chart."""
    charts: dict[tuple[Aim, ...], Distribution] = {}
    for name, target_of in _TARGETS.items():
        for cases in history.by_problem.values():
            targets = ((case, target_of(case)) for case in cases if case.has_statistics)
            aims = tuple((case, target) for case, target in targets if target is not None)
            if aims and aims not in charts:
                charts[aims] = _of_runs(aims, name, _size(history))
    return list(charts.values())


def _of_runs(aims: tuple[Aim, ...], target_name: str, size: Size) -> Distribution:
    times: dict[str, Times] = defaultdict(list)
    longest = 0.0
    for case, target in aims:
        for method, turns in case.searches.items():
            times[method] += [turn.trace.reaches(target) for turn in turns]
            longest = max(longest, *(turn.run.time for turn in turns))
    cases = [case for case, _ in aims]
    curves = [(method, method, times[method]) for method in methods_of(cases)]
    subtitle = f"runs that reached {target_name}, {count(len(cases), 'case')}"
    return _distribution(PROBLEMS[cases[0].result.problem].title, subtitle, curves, longest, size)


def case_distributions(history: History) -> list[Distribution]:
    """Per problem, when the cases that have no independent runs got their best value, and their proof."""
    charts = []
    for problem, every in history.by_problem.items():
        courses = [case.course for case in every if not case.has_statistics]
        if any(course.found_after is not None for course in courses):
            curves = [
                ("best", "best value", [course.found_after for course in courses]),
                ("proved", "proof", [course.proved_after for course in courses]),
            ]
            subtitle = f"share of {count(len(courses), 'case')}, by core time on the case"
            longest = max(course.seconds for course in courses)
            charts.append(_distribution(PROBLEMS[problem].title, subtitle, curves, longest, _size(history)))
    return charts


def _size(history: History) -> Size:
    """So that the problems fill a row."""
    return _NARROW if len(history.by_problem) > 2 else _WIDE


def _distribution(
    title: str, subtitle: str, curves: list[tuple[str, str, Times]], end: float, size: Size
) -> Distribution:
    arrivals = [sorted(time for time in times if time is not None) for _, _, times in curves]
    shortest = min((times[0] for times in arrivals if times), default=end)
    plot, legend = Plot(*size, log_time_axis(shortest, end * 1.2, 6), _SHARE, left=42), []
    for (style, name, times), reached in zip(curves, arrivals, strict=True):
        shares = np.arange(len(reached) + 1) / len(times)
        plot.steps([0, *reached], shares, plot.x_axis.high, style, name)
        half = (len(times) - 1) // 2
        median = f", half by {duration(reached[half])}" if half < len(reached) else ""
        legend.append((style, name, f"{len(reached):,} of {len(times):,}{median}"))
    return Distribution(title, subtitle, plot, legend)
