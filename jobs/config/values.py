"""The small notations that configs and flags share. Each parser raises `ValueError` with the cause."""

import re
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Literal, NamedTuple

from kernels.problems import OTHER_SPELLINGS, PROBLEMS, make_problem

_SECONDS = {"": 1, "s": 1, "m": 60, "min": 60, "h": 3600, "n": 1}
_MAX_RANGE = 1_000_000
_MAX_NUMBERS = 2_000_000


class Duration(NamedTuple):
    amount: float
    per_client: bool = False

    def seconds(self, n: int) -> float:
        return self.amount * n if self.per_client else self.amount


class Variant(NamedTuple):
    problem: str
    method: str


def parse_whole(value: object) -> int:
    """A whole number from 0 up, also written as 1e6."""
    number = _number(value)
    if number is None or number >= 2**62 or number != int(number):
        raise ValueError(f"expected a whole number, 0 or more, not {_show(value)}")
    return int(number)


def parse_numbers(value: object) -> list[int]:
    """A number, a range `5-10`, a range with a step `10-50:10`, or a list of those. Repeats count once."""
    parts = value if isinstance(value, list | tuple | range) else str(value).split(",")
    spans: list[range] = []
    for part in parts:
        if span := re.fullmatch(r"\s*(\d+)\s*(?:-|\u2013|\.\.)\s*(\d+)\s*(?::\s*([1-9]\d*)\s*)?", str(part)):
            first, last = int(span[1]), int(span[2])
            if not 0 <= last - first <= _MAX_RANGE:
                raise ValueError(f"the range {part} must rise, and by at most {_MAX_RANGE:,}")
            spans.append(range(first, last + 1, int(span[3] or 1)))
        else:
            spans.append(range(number := parse_whole(part), number + 1))
    if not spans:
        raise ValueError("the list is empty")
    if sum(map(len, spans)) > _MAX_NUMBERS:
        raise ValueError(f"the ranges hold more than {_MAX_NUMBERS:,} numbers in all")
    return list(dict.fromkeys(number for steps in spans for number in steps))


def parse_duration(value: object) -> Duration:
    """Seconds, or with a unit: 90s, 5m, 2h, or 2n for two seconds per client."""
    parts = re.fullmatch(r"(.*?)\s*(s|min|m|h|n|)", str(value).strip().lower())
    number = _number(parts[1]) if parts else None
    if not parts or not number or number > 10**9:
        raise ValueError(f"expected a time above 0 such as 60, 0.5, 90s, 5m, 2h or 2n, not {_show(value)}")
    return Duration(float(number * _SECONDS[parts[2]]), parts[2] == "n")


def parse_target(value: object) -> Decimal | Literal["published"]:
    if str(value).strip().lower() == "published":
        return "published"
    if (number := _number(value)) is None:
        raise ValueError(f"expected a value of 0 or more, or `published`, not {_show(value)}")
    return number


def parse_variant(value: object) -> Variant:
    return variant_with(value, {})


def variant_with(value: object, parameters: Mapping[str, object]) -> Variant:
    """`problem` or `problem/method`. Parameters may also follow the problem: `closest(alpha=3)`."""
    problem, slash, method = (part.strip() for part in str(value).lower().partition("/"))
    if problem.partition("(")[0].strip() not in (*PROBLEMS, *OTHER_SPELLINGS):
        raise ValueError(f"unknown problem {_show(problem)}; the problems are {', '.join(PROBLEMS)}")
    rule = make_problem(problem, **parameters)
    problem, methods = rule.name, rule.methods
    if slash and method not in methods:
        raise ValueError(f"{problem} has no method {_show(method)}; its methods are {', '.join(methods)}")
    return Variant(problem, method or methods[0])


def _number(value: object) -> Decimal | None:
    try:
        number = Decimal(str(value))
    except InvalidOperation:
        return None
    return number if number.is_finite() and number >= 0 and number.adjusted() < 100 else None


def _show(value: object) -> str:
    return "an empty value" if value in (None, "") else f"`{value}`"
