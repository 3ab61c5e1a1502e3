"""Time-to-target distributions: the share of runs, or of cases, that has got there by each time."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from runner.console.wording import count, duration
from runner.report.charts.plot import Axis, Plot, log_time_axis
from runner.report.data import CampaignData, CaseData, methods_of

_SHARE = Axis(0, 1.02, [(quarter / 4, f"{quarter / 4:.0%}") for quarter in range(5)])
_TARGETS: dict[str, Callable[[CaseData], int | None]] = {
    "the best value found": lambda case: case.target,
    "the published value": lambda case: case.spec.published,
    "the config's target": lambda case: case.spec.settings.target,
}


class Distribution(NamedTuple):
    title: str
    subtitle: str
    plot: Plot
    legend: dict[str, str]
    """The figures of each curve, by its name."""


def run_distributions(campaign: CampaignData) -> list[Distribution]:
    """Per kind of target and problem, unless the targets are those of an earlier chart."""
    charts = {}
    for name, target_of in _TARGETS.items():
        for title, cases in campaign.by_title.items():
            targets = {c: target for c in cases if c.has_statistics and (target := target_of(c)) is not None}
            if targets and (key := tuple(targets.items())) not in charts:
                curves = {
                    method: [
                        run.trace.reaches(target) for c, target in key for run in c.searches.get(method, [])
                    ]
                    for method in methods_of(list(targets))
                }
                longest = max(each.run.time for c in targets for runs in c.searches.values() for each in runs)
                subtitle = f"runs that reached {name}, {count(len(targets), 'case')}"
                charts[key] = Distribution(title, subtitle, *_draw(campaign, curves, longest))
    return list(charts.values())


def case_distributions(campaign: CampaignData) -> list[Distribution]:
    """Per problem, when the cases that have no independent runs got their best value, and their proof."""
    charts = []
    for title, every in campaign.by_title.items():
        cases = [case for case in every if not case.has_statistics]
        if any(case.value is not None for case in cases):
            curves = {
                "best value": [case.convergence.found_after for case in cases],
                "proved": [case.convergence.proved_after if case.result.proof else None for case in cases],
            }
            subtitle = f"share of {count(len(cases), 'case')}, by core time on the case"
            longest = max(case.convergence.seconds for case in cases)
            charts.append(Distribution(title, subtitle, *_draw(campaign, curves, longest)))
    return charts


def _draw(
    campaign: CampaignData, curves: dict[str, list[float | None]], end: float
) -> tuple[Plot, dict[str, str]]:
    """A time of None is one that never got there. It still counts, so its curve ends below 100%."""
    shortest = min((time for times in curves.values() for time in times if time is not None), default=end)
    width, height = (358, 220) if len(campaign.by_problem) > 2 else (560, 250)  # the problems fill a row
    plot, legend = Plot(width, height, log_time_axis(shortest, end * 1.2, 6), _SHARE, left=42), {}
    for name, times in curves.items():
        reached, half = sorted(time for time in times if time is not None), (len(times) - 1) // 2
        plot.steps([0, *reached], np.arange(len(reached) + 1) / len(times), name, name)
        median = f", half by {duration(reached[half])}" if half < len(reached) else ""
        legend[name] = f"{len(reached):,} of {len(times):,}{median}"
    return plot, legend
