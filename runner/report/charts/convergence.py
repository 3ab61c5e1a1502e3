"""A case's value over time, above its lower bound."""

import numpy as np

from kernels.model import UNREACHABLE
from runner.console.wording import duration, value_text
from runner.report.charts.plot import Plot, linear_axis, log_time_axis
from runner.report.history import CaseHistory
from runner.report.turns import Floats, Steps, Turn, joined

_SIZE = 280, 160
_MOMENTS = 100
_HEADROOM = 1.4
"""Where methods are compared, the axis ends this far above the worst one's result: the end matters most."""


def convergence(case: CaseHistory) -> Plot | None:
    """None if no solution serves every client."""
    return _of_methods(case) if case.has_statistics else _of_case(case)


def _of_case(case: CaseHistory) -> Plot | None:
    course = case.course
    times, values = _feasible(case, course.best)
    if not len(times):
        return None
    bound_times, bounds = _feasible(case, course.bound)
    bound_times, bounds = bound_times[bounds > 0], bounds[bounds > 0]
    plot = _frame(case, times[0], 1.5 * max(course.seconds, times[-1]), [*values, *bounds])
    plot.steps(bound_times, bounds, plot.x_axis.high, "bound", _bound_tip(case))
    plot.steps(times, values, max(course.seconds, times[-1]), "best")
    plot.dot(times[-1], values[-1], "best", f"{_shown(case, case.value)} after {duration(times[-1])}")
    if case.result.proof and course.proved_after is not None:
        plot.dot(course.proved_after, values[-1], "proved", f"proved after {duration(course.proved_after)}")
    return plot


def _of_methods(case: CaseHistory) -> Plot | None:
    every = [turn for turns in case.searches.values() for turn in turns]
    times, values = _feasible(case, joined([turn.trace for turn in every]))
    if not len(times):
        return None
    end = max(times.max(), *(turn.run.time for turn in every), 1e-6)
    moments = np.geomspace(max(times.min(), 1e-6), end, _MOMENTS)
    spreads = {method: _spread(case, turns, moments) for method, turns in case.searches.items()}
    ends = [median[-1] for _, median, _ in spreads.values() if np.isfinite(median[-1])]
    ceiling = min(values.max(), _HEADROOM * max([values.min(), *ends]))
    plot = _frame(case, times[values <= ceiling].min(), end, [values.min(), ceiling])
    if case.lower_bound:
        plot.steps([0], [_units(case, case.lower_bound)], plot.x_axis.high, "bound", _bound_tip(case))
    for method, (best, median, worst) in spreads.items():
        seen = best <= plot.y_axis.high
        plot.band(moments[seen], best[seen], worst[seen], end, method)
        plot.descent(moments, median, method, f"{method}: the median run ends at {median[-1]:.12g}")
    return plot


def _spread(case: CaseHistory, turns: list[Turn], moments: Floats) -> Floats:
    """The best, median and worst run at each moment. A run that has ended keeps its value."""
    traces = (_feasible(case, turn.trace) for turn in turns)
    held = [np.append(np.inf, values)[times.searchsorted(moments, "right")] for times, values in traces]
    ranked = np.sort(held, axis=0)
    median = (ranked[(len(held) - 1) // 2] + ranked[len(held) // 2]) / 2
    return np.array([ranked[0], median, ranked[-1]])


def _frame(case: CaseHistory, start: float, end: float, values: list[float]) -> Plot:
    """Axes that hold the values, the bound and the published value, with the line of the last."""
    levels = [_units(case, level) for level in (case.lower_bound, case.spec.published) if level]
    low, high, unit = min(values + levels), max(values + levels), _units(case, 1)
    margin = max((high - low) * 0.06, unit / 2)
    y_axis = linear_axis(max(low - margin, -unit / 2), high + margin, 5, least_step=unit)
    widest = max((len(label) for _, label in y_axis.ticks), default=0)
    plot = Plot(*_SIZE, log_time_axis(start, end, 4), y_axis, left=10 + 7 * max(widest, 3))
    if case.spec.published is not None:
        tip = f"published {_shown(case, case.spec.published)}"
        plot.steps([0], [_units(case, case.spec.published)], plot.x_axis.high, "published", tip)
    return plot


def _feasible(case: CaseHistory, steps: Steps) -> tuple[Floats, Floats]:
    finite = steps.values < UNREACHABLE
    return steps.times[finite], steps.values[finite] / 10.0**case.spec.decimals


def _units(case: CaseHistory, value: int) -> float:
    return value / 10.0**case.spec.decimals


def _shown(case: CaseHistory, value: int | None) -> str:
    return value_text(case.in_units(value), case.spec.decimals)


def _bound_tip(case: CaseHistory) -> str:
    return f"lower bound {_shown(case, case.lower_bound)}"
