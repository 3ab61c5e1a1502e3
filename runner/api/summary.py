"""Results in words, for a terminal."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from kernels.problems import problem_named
from runner.console.wording import gap_text, printable, quantity

if TYPE_CHECKING:
    from runner.api.result import Evaluation, Result

_WIDTH = 100
_LABEL_WIDTH = 14
_BAR_WIDTH = 24
_PROOFS = {"property2": "Property 2", "exact": "an exact proof"}
_ENDINGS = {"target": "the target is reached", "limit": "the limit is reached", "interrupted": "interrupted"}


def number(value: float | None) -> str:
    if value is None or value == math.inf:
        return "none"
    return np.format_float_positional(value, trim="-")


def heading(solved: "Evaluation") -> str:
    return f"{printable(solved.instance)}: {problem_named(solved.problem).title} ({solved.problem})"


def status_text(result: "Result") -> str:
    """What is known of the value."""
    if result.status == "infeasible":
        return f"infeasible: no choice of {result.p} of the sites serves every client"
    if result.proof:
        return f"optimal, by {_PROOFS[result.proof]}"
    if not result.centers:
        return f"no solution found that serves every client, though one may exist; {_ENDINGS[result.status]}"
    gap = "" if result.gap is None else f", gap {gap_text(result.gap)}"
    return f"not proved optimal{gap}; {_ENDINGS[result.status]}"


def centers_of(result: "Result") -> str:
    return ", ".join(f"{center}{' (fixed)' * (center in result.fixed)}" for center in result.centers)


def worst_off(solved: "Evaluation") -> str:
    service = solved.worst_client
    assert service
    if service.center is None:
        return f"{service.client}, which cannot be served"
    later = solved.later_backups[solved.assignment.index(service)] if solved.later_backups else []
    backups = [str(center) for center in (service.backup, *later) if center is not None]
    listed = f" with backup{'s' * (len(backups) > 1)} {', '.join(backups)}" if backups else ""
    return f"{service.client}, served by {service.center}{listed}"


def of_evaluation(evaluation: "Evaluation") -> str:
    lines = {
        "value": quantity(evaluation.value, evaluation.unit),
        "centers": ", ".join(map(str, evaluation.centers)),
        "worst off": worst_off(evaluation),
    }
    return _block(evaluation, lines)


def of_result(result: "Result") -> str:
    lines = {"status": status_text(result), "time": f"{result.time:.2f} s"}
    if result.worst_client:
        lines = {
            "value": quantity(result.value, result.unit, result.lower_bound),
            "lower bound": quantity(result.lower_bound, result.unit, result.value),
            **({} if result.published is None else {"published": number(result.published)}),
            "status": lines["status"],
            "centers": centers_of(result),
            "worst off": worst_off(result),
            "time": f"{lines['time']}, best found after {result.time_to_best:.2f} s",
        }
    return _block(result, lines)


def of_trade_off(results: Sequence["Result"]) -> str:
    """A row for each p, with a bar as long as its value, and then the centers of each."""
    top = max((result.value for result in results if result.centers), default=0) or 1
    header = ("p", "value", "lower bound", "status", "worst off", "")
    rows = [
        (
            str(result.p),
            quantity(result.value, result.unit, result.lower_bound),
            quantity(result.lower_bound, result.unit, result.value),
            short_status(result),
            printable(result.worst_client.client) if result.worst_client else "",
            "#" * round(_BAR_WIDTH * result.value / top) if result.centers else "",
        )
        for result in results
    ]
    centers = [_line(f"p = {result.p}", centers_of(result)) for result in results if result.centers]
    return "\n".join(
        [
            heading(results[0]),
            *table([header, *rows]),
            *["Centers"][: len(centers)],
            *centers,
            *_warnings(results),
        ]
    )


def short_status(result: "Result") -> str:
    return f"{result.status}, gap {gap_text(result.gap)}" if result.gap and result.centers else result.status


def _block(solved: "Evaluation", lines: dict[str, str]) -> str:
    return "\n".join(
        [
            f"{heading(solved)}, p = {solved.p}",
            *(_line(*line) for line in lines.items()),
            *_warnings([solved]),
        ]
    )


def _warnings(solved: Sequence["Evaluation"]) -> list[str]:
    return [
        _line("warning", text) for text in dict.fromkeys(text for each in solved for text in each.warnings)
    ]


def _line(label: str, text: str) -> str:
    first = f"  {label:<{_LABEL_WIDTH - 2}} "
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=" " * len(first),
        break_on_hyphens=False,
    )


def table(rows: Sequence[Sequence[str]]) -> Iterable[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
