"""The best values in the literature. They serve reports and `target: published`, never a search or proof."""

import csv
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import NamedTuple


class Published(NamedTuple):
    instance: str
    n: int
    p: int
    problem: str
    value: Decimal
    source: str


@cache
def _rows() -> list[Published]:
    lines = files(__package__).joinpath("published.csv").read_text(encoding="utf-8").splitlines()
    return [
        Published(instance, int(n), int(p), problem, Decimal(value), source)
        for instance, n, p, problem, value, source in csv.reader(lines[1:])
    ]


@cache
def published_cases() -> dict[tuple[str, int, int, str], Published]:
    """The least published value of each (instance, n, p, problem)."""
    cases: dict[tuple[str, int, int, str], Published] = {}
    for row in _rows():
        if row.value < cases.setdefault(row[:4], row).value:
            cases[row[:4]] = row
    return cases


def published_value(instance: str, n: int, p: int, problem: str) -> Decimal | None:
    row = published_cases().get((instance, n, p, problem))
    return row.value if row else None


def published_values(instance: str, n: int, p: int, problem: str) -> list[Decimal]:
    """Every listed value of a case, superseded ones too: results stored earlier may quote any of them."""
    return [row.value for row in _rows() if row[:4] == (instance, n, p, problem)]
