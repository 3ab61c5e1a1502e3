"""A case's value over time, above its lower bound. Values here are in the input's units."""

import numpy as np

from runner.console.wording import duration
from runner.report.charts.plot import Plot, linear_axis, log_time_axis
from runner.report.data import CaseData
from runner.report.traces import Floats, Steps, TracedRun, joined

_HEADROOM = 1.4
"""Where methods are compared, the axis ends this far above the worst one's result: the end matters most."""


def convergence_chart(case: CaseData) -> Plot | None:
    """None if no solution serves every client."""
    return _of_methods(case) if case.has_statistics else _of_case(case)


def _of_case(case: CaseData) -> Plot | None:
    times, values = _feasible(case, case.convergence.best)
    bound_times, bounds = _feasible(case, case.convergence.bound)
    if not len(times):
        return None
    end = max(case.convergence.seconds, times[-1])
    plot = _frame(case, times[0], 1.5 * end, [*values, *bounds[bounds > 0]])
    plot.steps(
        bound_times[bounds > 0], bounds[bounds > 0], "bound", f"lower bound {case.shown(case.lower_bound)}"
    )
    plot.steps(times, values, "best", until=end)
    plot.dot(times[-1], values[-1], "best", f"{case.shown(case.value)} after {duration(times[-1])}")
    if case.result.optimal and (proved_after := case.convergence.proved_after) is not None:
        plot.dot(proved_after, values[-1], "proved", f"proved after {duration(proved_after)}")
    return plot


def _of_methods(case: CaseData) -> Plot | None:
    every = [traced for runs in case.searches.values() for traced in runs]
    times, values = _feasible(case, joined([traced.trace for traced in every]))
    if not len(times):
        return None
    end = max(times.max(), *(traced.run.time for traced in every), 1e-6)
    moments = np.geomspace(max(times.min(), 1e-6), end, 100)
    spreads = {method: _spread(case, runs, moments) for method, runs in case.searches.items()}
    ends = [median[-1] for _, median, _ in spreads.values() if np.isfinite(median[-1])]
    ceiling = min(values.max(), _HEADROOM * max([values.min(), *ends]))
    plot = _frame(case, times[values <= ceiling].min(), end, [values.min(), ceiling])
    if case.result.lower_bound:
        plot.steps([0], [case.result.lower_bound], "bound", f"lower bound {case.shown(case.lower_bound)}")
    for method, (best, median, worst) in spreads.items():
        seen = best <= plot.y_axis.high
        plot.band(moments[seen], best[seen], worst[seen], method)
        # The line begins one step before it is in view, and so comes in from the top edge.
        seen = np.isfinite(median) & (np.append(median[1:], median[-1]) <= plot.y_axis.high)
        plot.steps(
            moments[seen], median[seen], method, f"{method}: the median run ends at {median[-1]:.12g}", end
        )
    return plot


def _spread(case: CaseData, runs: list[TracedRun], moments: Floats) -> tuple[Floats, Floats, Floats]:
    """The best, median and worst run at each moment. A run that has ended keeps its value."""
    traces = (_feasible(case, traced.trace) for traced in runs)
    held = np.array(
        [np.append(np.inf, values)[times.searchsorted(moments, "right")] for times, values in traces]
    )
    return held.min(axis=0), np.median(held, axis=0), held.max(axis=0)


def _frame(case: CaseData, start: float, end: float, values: list[float]) -> Plot:
    """Axes that hold the values, the bound and the published value, with the line of the last."""
    values += [level for level in (case.result.lower_bound, case.result.published) if level]
    unit = 10.0**-case.spec.decimals
    margin = max((max(values) - min(values)) * 0.06, unit / 2)
    y_axis = linear_axis(max(min(values) - margin, -unit / 2), max(values) + margin, 5, least_step=unit)
    plot = Plot(280, 160, log_time_axis(start, end, 4), y_axis)
    if case.result.published is not None:
        plot.steps([0], [case.result.published], "published", f"published {case.shown(case.spec.published)}")
    return plot


def _feasible(case: CaseData, steps: Steps) -> tuple[Floats, Floats]:
    finite = steps.values < case.spec.unserved
    return steps.times[finite], steps.values[finite] / 10.0**case.spec.decimals
