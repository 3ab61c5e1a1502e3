"""The page that `solve --out` writes: the answer for each p, and the trade-off curve if there are several."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from jobs.instances.instance import Instance, Label
from runner.api import summary
from runner.api.result import Result, Service
from runner.report.charts.trade_off import trade_off_chart
from runner.report.rendering import render
from runner.report.solution_map import Map, draw_map

_LISTED_CLIENTS = 200


class _Load(NamedTuple):
    """The clients of one center."""

    center: Label
    clients: int
    worst: Service | None


class _Answer(NamedTuple):
    result: Result
    map: Map | None
    loads: list[_Load]
    worst_first: list[Service]


def solution_page(instance: Instance, results: Sequence[Result]) -> str:
    answers = [
        _Answer(
            result,
            draw_map(instance, result),
            _loads(result),
            heapq.nlargest(_LISTED_CLIENTS, result.assignment, attrgetter("cost")),
        )
        for result in results
    ]
    solved = [result for result in results if result.centers]
    curve = trade_off_chart(solved, instance.unit) if len(solved) > 1 else None
    return render("solution.html.jinja", instance=instance, answers=answers, curve=curve, words=summary)


def _loads(result: Result) -> list[_Load]:
    served = defaultdict(list)
    for service in result.assignment:
        served[service.center].append(service)
    return [
        _Load(center, len(served[center]), max(served[center], key=attrgetter("cost"), default=None))
        for center in result.centers
    ]
