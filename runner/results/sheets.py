"""`runs.csv` and `summary.csv`."""

import csv
import io
import json
from collections.abc import Iterable, Sequence

import numpy as np

from runner.results.tables import CaseResult, RunResult

_RUNS = "instance,n,p,problem,method,seed,status,value,time_to_best,time,iterations,rank"
_SUMMARY = "instance,n,p,problem,value,lower_bound,proof,published,centers,gap"


def runs_csv(runs: Iterable[RunResult]) -> str:
    return _columns_of(runs, _RUNS.split(","))


def summary_csv(cases: Iterable[CaseResult]) -> str:
    return _columns_of(cases, _SUMMARY.split(","))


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
