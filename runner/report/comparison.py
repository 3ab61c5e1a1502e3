"""A plan beside the `pcp` optimum: what resilience costs on a normal day, and what it saves on a bad one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from jobs.instances.instance import Instance, Label
from runner.api.result import Evaluation
from runner.api.solving import solve
from runner.report.coverage import Coverage


class Days(NamedTuple):
    """The largest cost of any client under some centers."""

    title: str
    centers: list[Label]
    normal: float
    """With every center open."""
    bad: float
    """With the one center closed that hurts most."""


def beside_pcp(instance: Instance, plan: Evaluation, fixed: Sequence[Label], seconds: float) -> list[Days]:
    """The plan, then the `pcp` solution that is found from it. Clients meet a failure alike under both."""
    if plan.p < 2:
        return []
    # Only those existing sites count that the plan keeps.
    instance = replace(instance, existing=())
    plain = solve(instance, plan.p, "pcp", time_limit=seconds, fixed=fixed, start=plan.centers)
    if not plain.centers:
        return []
    title = "the pcp optimum" if plain.proof else "the best pcp found"
    return [
        _days("this plan", instance, plan),
        _days(title, instance, replace(plan, centers=plain.centers)),
    ]


def _days(title: str, instance: Instance, plan: Evaluation) -> Days:
    coverage = Coverage(instance, plan)
    bad = max((after for _, after, _ in coverage.failures.values()), default=coverage.farthest)
    return Days(title, plan.centers, coverage.farthest, max(bad, coverage.farthest))
