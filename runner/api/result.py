"""What `solve` and `evaluate` return, in the units and IDs of the input."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from itertools import zip_longest
from typing import Any, NamedTuple

from jobs.instances.instance import Instance, Label
from jobs.plan import warnings_for
from kernels.model import UNREACHABLE, Case
from kernels.model.objective import assign
from runner.api import summary


class Service(NamedTuple):
    """How one client is served. One that cannot be has no center, and an infinite cost."""

    client: Label
    center: Label | None
    backup: Label | None
    """None in `pcp`."""
    distance: float
    """To the center."""
    cost: float
    """Multiplied by the client's weight, if there are weights."""


class Progress(NamedTuple):
    """Where a running `solve` stands, `time` seconds into the case."""

    p: int
    value: float
    lower_bound: float | None
    gap: float | None
    time: float


@dataclass(frozen=True)
class Evaluation:
    """A choice of centers, and what it is worth. `print` gives a summary."""

    instance: str
    n: int
    """The number of clients."""
    problem: str
    p: int
    value: float
    """The largest client cost; infinite if a client is unserved."""
    centers: list[Label]
    decimals: int
    """Distances were rounded to this many decimals."""
    worst_client: Service | None
    """The first client whose cost is `value`. None only if there are no centers."""
    assignment: list[Service] = field(repr=False)
    """Every client, in the input's order."""
    center_labels: list[Any] = field(default_factory=list, kw_only=True, repr=False)
    """The labels of the centers in a DataFrame, where `centers` are positions. Otherwise their IDs."""
    later_backups: list[list[Label | None]] = field(default_factory=list, repr=False, kw_only=True)
    """Where clients rely on more than two centers: for each, those after its `backup`, in order of use."""
    unit: str | None = field(default=None, kw_only=True)
    """Of the value, such as `km`, if the input tells it."""
    warnings: list[str] = field(default_factory=list, kw_only=True)
    """What may make this differ from the answer that was wanted. A clean input gives none."""

    def to_dict(self) -> dict[str, Any]:
        """All but the assignment and the labels, ready for JSON: what is infinite becomes None."""
        names = (item.name for item in fields(self) if item.repr)
        return {name: _for_json(getattr(self, name)) for name in names}

    def __str__(self) -> str:
        return summary.of_evaluation(self)


@dataclass(frozen=True)
class Result(Evaluation):
    """The best centers that `solve` found. If none serve every client, there are no centers."""

    lower_bound: float | None
    """No solution is better. None with `proof="none"`; infinite if there is no solution."""
    gap: float | None
    """How much of the value might still be saved, from 0 to 1."""
    proof: str | None
    """`property2` or `exact` if the value is proved optimal."""
    status: str
    """`optimal`, `infeasible`, `target`, `limit` or `interrupted`."""
    fixed: list[Label]
    published: float | None
    method: str
    seed: int
    time_to_best: float
    """In seconds, as is `time`. Neither includes reading or compiling."""
    time: float
    iterations: int

    def __str__(self) -> str:
        return summary.of_result(self)


def evaluation_of(instance: Instance, case: Case, centers: tuple[int, ...]) -> Evaluation:
    assignment = _services(instance, case, centers) if centers else []
    worst = max(assignment, key=lambda service: service.cost, default=None)
    return Evaluation(
        instance=instance.name,
        n=case.distances.clients,
        problem=case.problem.name,
        p=case.p,
        value=worst.cost if worst else math.inf,
        centers=[instance.site_ids[site] for site in centers],
        center_labels=[(instance.site_labels or instance.site_ids)[site] for site in centers],
        decimals=instance.decimals,
        worst_client=worst,
        assignment=assignment,
        later_backups=_later_backups(instance, case, centers),
        unit=instance.cost_unit,
        warnings=list(warnings_for(instance, case, centers) if centers else instance.warnings),
    )


def _services(instance: Instance, case: Case, centers: tuple[int, ...]) -> list[Service]:
    ids, served = (*instance.site_ids, None), assign(case, centers)
    distances = case.distances.by_client[range(len(served.cost)), served.first]
    # A client of weight 0 costs nothing even if it reaches no center.
    is_served = (served.cost < case.unserved) & (distances < UNREACHABLE)
    rows = zip(
        instance.client_ids, served.first, served.backup, distances, served.cost, is_served, strict=True
    )
    return [
        Service(client, ids[first], ids[backup], instance.to_units(distance), instance.cost_to_units(cost))
        if has_center
        else Service(client, None, None, math.inf, math.inf if cost else 0)
        for client, first, backup, distance, cost, has_center in rows
    ]


def _later_backups(instance: Instance, case: Case, centers: tuple[int, ...]) -> list[list[Label | None]]:
    if not centers or case.problem.least_p <= 2:
        return []
    served = assign(case, centers)
    served.centers[served.cost == case.unserved] = -1
    ids = (*instance.site_ids, None)
    return [[ids[site] for site in row] for row in served.centers[:, 2:].tolist()]


def assignment_table(solved: Sequence[Evaluation]) -> tuple[tuple[str, ...], Iterator[tuple[object, ...]]]:
    """The header and rows of `assignment.csv`. Later backups come last, as `backup_2`, `backup_3`, ..."""
    later = max((len(each.later_backups[0]) for each in solved if each.later_backups), default=0)
    rows = (
        (each.p, *service, *backups)
        for each in solved
        for service, backups in zip_longest(each.assignment, each.later_backups, fillvalue=())
    )
    return ("p", *Service._fields, *(f"backup_{rank + 2}" for rank in range(later))), rows


def _for_json(value: object) -> object:
    if isinstance(value, Service):
        return {name: _for_json(part) for name, part in value._asdict().items()}
    return None if value == math.inf else value
