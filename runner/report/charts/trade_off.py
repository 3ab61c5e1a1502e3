"""The value of each number of centers, with the lower bound where a gap is open."""

from collections.abc import Sequence

from runner.api.result import Result
from runner.console.wording import quantity
from runner.report.charts.plot import Plot, linear_axis


def trade_off_chart(results: Sequence[Result], unit: str | None) -> Plot:
    sizes, values = [result.p for result in results], [result.value for result in results]
    x_axis = linear_axis(min(sizes) - 0.5, max(sizes) + 0.5, 15, least_step=1)
    x_axis = x_axis._replace(ticks=[(p, f"p = {label}") for p, label in x_axis.ticks])
    plot = Plot(1166, 280, x_axis, linear_axis(0, 1.1 * max(values) or 1, 6, unit=unit))
    plot.line(sizes, values, "best")
    for result in results:
        p, value, bound = result.p, result.value, result.lower_bound
        if result.gap and bound is not None:
            plot.line([p, p], [bound, value], "bound")
            plot.dot(p, bound, "bound", f"p = {p}: lower bound {quantity(bound, unit, value)}")
        plot.dot(p, value, "best large", f"p = {p}: {quantity(value, unit, bound)}")
    return plot
