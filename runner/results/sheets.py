"""`runs.csv` and `summary.csv`."""

import csv
import io
import json
from collections.abc import Iterable, Sequence

import numpy as np

from runner.results.tables import CaseResult, RunResult

_RUNS = "instance,n,p,problem,method,seed,status,value,time_to_best,time,iterations,rank"
_SUMMARY = "instance,n,p,problem,value,lower_bound,proof,published,centers,gap"


def runs_csv(runs: Sequence[RunResult]) -> str:
    """With a last column `time_limit` if the runs of some case and method had different ones."""
    limits = {(run.instance, run.n, run.p, run.problem, run.method, run.time_limit) for run in runs}
    differ = len(limits) > len({limit[:-1] for limit in limits})
    return _columns_of(runs, _RUNS.split(",") + ["time_limit"] * differ)


def summary_csv(cases: Sequence[CaseResult]) -> str:
    """With a last column `fixed` if some case has fixed sites."""
    return _columns_of(cases, _SUMMARY.split(",") + ["fixed"] * any(case.fixed for case in cases))


def csv_text(header: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _columns_of(records: Iterable[object], columns: list[str]) -> str:
    return csv_text(columns, ((getattr(record, column) for column in columns) for record in records))


def _cell(value: object) -> object:
    if isinstance(value, tuple):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{value}"  # a spreadsheet would run it as a formula
    return value
