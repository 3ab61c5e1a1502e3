"""The page that `solve --out` writes: the answer for each p, and the trade-off curve if there are several."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from jobs.instances.instance import Instance
from kernels.problems import problem_named
from runner.api.result import Result
from runner.console import wording
from runner.report.charts.trade_off import trade_off_chart
from runner.report.comparison import beside_pcp
from runner.report.coverage import Coverage
from runner.report.rendering import render
from runner.report.solution_map import Map

# The first of each pair is the limit for one answer, and the second for all the answers of a page together.
_LISTED_CLIENTS = 200, 2000
_LISTED_CENTERS = 500, 1500
_DRAWN_CLIENTS = 30_000, 90_000
_PCP_SECONDS = 2
"""For the `pcp` solutions that the answers of a page are compared with, together."""


def solution_page(instance: Instance, results: Sequence[Result]) -> str:
    solved = [result for result in results if result.centers]
    warnings = [*instance.warnings, *(warning for result in results for warning in result.warnings)]
    return render(
        "solution.html.jinja",
        instance=instance,
        problem=problem_named(results[0].problem),
        results=results,
        answers=_answers(instance, results),
        curve=trade_off_chart(solved, instance.cost_unit) if len(solved) > 1 else None,
        warnings=list(dict.fromkeys(warnings)),
        wording=wording,
    )


def _answers(instance: Instance, results: Sequence[Result]) -> Iterator[dict[str, Any]]:
    """One at a time, so that the arrays of only one are held."""
    clients, centers, dots = (
        max(1, min(one, together // len(results)))
        for one, together in (_LISTED_CLIENTS, _LISTED_CENTERS, _DRAWN_CLIENTS)
    )
    for result in results:
        answer: dict[str, Any] = {"result": result, "map": None, "days": []}
        if result.centers:
            coverage = Coverage(instance, result)
            costs = np.where(coverage.worst >= 0, coverage.assignment.cost[coverage.worst], -1)
            listed, worst = (
                np.sort(np.argsort(-costs, kind="stable")[:centers]),
                coverage.worst_clients(clients),
            )
            answer |= {"coverage": coverage, "centers": listed.tolist(), "clients": worst.tolist()}
            if result.problem != "pcp" and result.status != "interrupted":
                answer["days"] = beside_pcp(instance, result, result.fixed, _PCP_SECONDS / len(results))
            if instance.client_points is not None and instance.site_points is not None:
                answer["map"] = Map(coverage, listed, worst, dots)
        yield answer
