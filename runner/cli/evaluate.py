"""`evaluate FILE --centers ...`: what a given plan is worth, and what happens if one of its centers fails."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

from jobs.config.values import parse_duration
from jobs.errors import InputError
from jobs.instances import load
from runner.api import summary
from runner.api.options import FILE_OPTIONS
from runner.api.reading import source_of
from runner.api.request import parsed
from runner.api.solving import evaluate
from runner.cli.solve import flagged_ids, flagged_problem
from runner.cli.solve_progress import announcing_compiles
from runner.console.exit_status import DONE
from runner.console.wording import printable, quantity
from runner.report.comparison import Days, beside_pcp
from runner.report.coverage import Coverage


def main(options: Namespace) -> int:
    instance = load(source_of(options.file, **{name: getattr(options, name) for name in FILE_OPTIONS}))
    print(*map(printable, instance.notes), sep="\n", file=sys.stderr if options.json else sys.stdout)
    if not (centers := flagged_ids(options.centers, instance) or instance.existing):
        raise InputError(f"{instance.name} marks no site as existing: give the plan with --centers ID,ID")
    seconds = parsed("--time-limit", parse_duration, options.time_limit).seconds(len(instance.client_ids))
    plan = evaluate(instance, centers, flagged_problem(options))
    failures = [
        {
            "center": instance.site_ids[site],
            "client": instance.client_ids[client],
            "cost": after,
            "before": before,
        }
        for site, (client, after, before) in Coverage(instance, plan).failures.items()
    ]
    failures.sort(key=lambda failure: failure["cost"], reverse=True)
    with announcing_compiles():
        days = beside_pcp(instance, plan, (), seconds)
    if options.json:
        more = {"failures": map(_finite, failures), "comparison": (_finite(each._asdict()) for each in days)}
        print(json.dumps(plan.to_dict() | {key: list(rows) for key, rows in more.items()}, allow_nan=False))
    else:
        print(f"\n{plan}", *_tables(failures, days, plan.unit), sep="\n")
    return DONE


def _finite(row: dict[str, Any]) -> dict[str, Any]:
    return {key: None if value == math.inf else value for key, value in row.items()}


def _tables(failures: list[dict[str, Any]], days: list[Days], unit: str | None) -> Iterator[str]:
    def amount(value: float) -> str:
        return quantity(value, unit) if math.isfinite(value) else "no route"

    if failures:
        rows = [
            (printable(center), printable(client), amount(after), amount(before))
            for center, client, after, before in map(dict.values, failures)
        ]
        yield "\nIf one center fails"
        yield from summary.table([("center", "worst off", "cost then", "in place of"), *rows])
    if days:
        rows = [
            (title, amount(normal), amount(bad), printable(", ".join(map(str, centers))))
            for title, centers, normal, bad in days
        ]
        yield "\nThe largest cost of any client"
        yield from summary.table([("", "normal day", "worst failure", "centers"), *rows])
