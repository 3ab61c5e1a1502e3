"""`report.html`."""

import json
from datetime import UTC, datetime
from typing import Any, NamedTuple

from runner.console import wording
from runner.report import overview
from runner.report.charts.convergence import convergence_chart
from runner.report.charts.plot import Plot
from runner.report.charts.targets import case_distributions, run_distributions
from runner.report.charts.timeline import timeline
from runner.report.data import CampaignData, CaseData, methods_of
from runner.report.flags import flag_of
from runner.report.rendering import render
from runner.report.tables.contents import Tables

_MOST_CURVES = 360


class _Gallery(NamedTuple):
    """The convergence charts of one problem."""

    title: str
    methods: list[str]
    charts: list[tuple[CaseData, Plot]]
    left_out: int


def campaign_page(campaign: CampaignData, tables: Tables) -> str:
    results = [case.result for case in campaign.cases]
    compared = [
        case.value - case.spec.published
        for case in campaign.cases
        if case.value is not None and case.spec.published is not None
    ]
    return render(
        "campaign.html.jinja",
        name=wording.printable(campaign.folder.resolve().name),
        campaign=campaign,
        tables=tables,
        proved=sum(result.optimal for result in results),
        open_gaps=[result.gap for result in results if result.gap],
        compared=compared,
        status_totals=overview.status_totals(campaign),
        run_distributions=run_distributions(campaign),
        case_distributions=case_distributions(campaign),
        timeline=timeline(campaign),
        galleries=[gallery for gallery in _galleries(campaign) if gallery.charts],
        attempts=[_attempt(record) for record in campaign.manifest.attempts],
        overview=overview,
        wording=wording,
    )


def _galleries(campaign: CampaignData) -> list[_Gallery]:
    galleries = []
    for title, cases in campaign.by_title.items():
        chosen = set(sorted(cases, key=_priority)[: _MOST_CURVES // len(campaign.by_problem)])
        charts = [(case, plot) for case in cases if case in chosen and (plot := convergence_chart(case))]
        methods = methods_of(cases) if any(case.has_statistics for case in cases) else []
        galleries.append(_Gallery(title, methods, charts, len(cases) - len(chosen)))
    return galleries


def _priority(case: CaseData) -> tuple[bool, bool, float]:
    """Flagged cases come first, then open ones, then those that took longest."""
    flag = flag_of(case, case.value)
    return not (flag and flag.serious), case.proved, -case.convergence.seconds


def _attempt(record: dict[str, Any]) -> dict[str, str]:
    """An attempt that was killed has no end, and only the master's processor."""
    processors = set(record.get("processors", {}).values()) or {record["hardware"]["processor"]}
    config = record["config"].items()
    return {
        "number": record["attempt"],
        "started": f"{datetime.fromtimestamp(record['started'], UTC):%Y-%m-%d %H:%M} UTC",
        "took": wording.duration(record["ended"] - record["started"]) if "ended" in record else "",
        "launch": record["launch"],
        "processors": ", ".join(sorted(processors)),
        "versions": ", ".join(f"{name} {version}" for name, version in record["versions"].items()),
        "config": "\n".join(wording.printable(f"{key}: {_flow(value)}") for key, value in config),
    }


def _flow(value: object) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
