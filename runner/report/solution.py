"""The page that `solve --out` writes: the answer for each p, and the trade-off curve if there are several."""

import heapq
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

from markupsafe import Markup

from jobs.instances.instance import Instance, Label
from runner.api import summary
from runner.api.result import Result, Service
from runner.report.figures import inline_image, new_figure
from runner.report.shell import render
from runner.report.solution_map import Map, draw_map

_LISTED_CLIENTS = 200
_VALUE_COLOUR, _BOUND_COLOUR = "#2563c9", "#a15c00"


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
    curve = _curve(solved) if len(solved) > 1 else None
    return render("solution.html.jinja", instance=instance, answers=answers, curve=curve, words=summary)


def _loads(result: Result) -> list[_Load]:
    served = defaultdict(list)
    for service in result.assignment:
        served[service.center].append(service)
    return [
        _Load(center, len(served[center]), max(served[center], key=attrgetter("cost"), default=None))
        for center in result.centers
    ]


def _curve(results: Sequence[Result]) -> Markup:
    with new_figure(9, 3.2) as figure:
        axes = figure.subplots()
        sizes, values = [result.p for result in results], [result.value for result in results]
        axes.plot(sizes, values, marker="o", color=_VALUE_COLOUR, label="best found")
        unproved = [(result.p, result.lower_bound, result.value) for result in results if result.gap]
        if unproved:
            sizes_open, bounds, tops = zip(*unproved, strict=True)
            axes.vlines(sizes_open, bounds, tops, _BOUND_COLOUR, "dotted")
            axes.plot(sizes_open, bounds, "^", color=_BOUND_COLOUR, label="lower bound")
            axes.legend()
        axes.set(xlabel="centers (p)", ylabel="largest client cost", ylim=(0, 1.1 * max(values) or 1))
        axes.locator_params("x", integer=True)
        axes.grid(axis="y")
        return inline_image(figure, "The largest client cost for each number of centers")
