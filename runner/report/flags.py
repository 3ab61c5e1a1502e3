"""Results that contradict what is known, or differ from the literature."""

from decimal import Decimal
from typing import NamedTuple

from jobs.reference.optima import known_optimum
from runner.report.data import CaseData


class Flag(NamedTuple):
    text: str
    serious: bool


def flag_of(case: CaseData, value: int | None) -> Flag | None:
    """The most serious remark on a value of the case."""
    bound, published, optimum = case.lower_bound, case.spec.published, _optimum(case)
    if value is None:
        return None
    if optimum is not None and value < optimum:
        return Flag(f"below the proved optimum {case.shown(optimum)}: likely a misread instance", True)
    if bound is not None and value < bound:
        return Flag(f"below its own lower bound {case.shown(bound)}: one of the two is wrong", True)
    if optimum is not None and bound is not None and bound > optimum:
        return Flag(f"bound above the proved optimum {case.shown(optimum)}: likely a misread instance", True)
    if published is not None and value < published:
        return Flag("below published", False)
    return None


def _optimum(case: CaseData) -> int | None:
    """Only a case with a published value is a benchmark as it is usually read."""
    spec = case.spec
    optimum = None if spec.fixed or spec.published is None else known_optimum(*spec.name)
    return None if optimum is None else round(optimum * Decimal(10) ** spec.decimals)
