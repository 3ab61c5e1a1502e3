"""`radius` in place of `p`: the fewest centers that keep every client within it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from jobs.config.values import parse_duration, parse_target, parse_whole
from jobs.errors import InputError
from jobs.instances import make_case
from jobs.instances.instance import Instance, Label
from kernels.model import Case
from kernels.model.objective import assign, least_costs
from kernels.model.on_demand import is_on_demand
from runner.api import summary
from runner.api.request import DEFAULT_SECONDS, Ids, id_list, parsed, variant_of
from runner.api.result import Result


@dataclass(frozen=True)
class RadiusResult(Result):
    """The best solution with the fewest centers that were found to be enough for `radius`."""

    radius: float
    least_p: int
    """Fewer centers than this are proved not to be enough. It is `p` unless the time ran out."""

    def __str__(self) -> str:
        enough = f"p = {self.p} is enough for {summary.number(self.radius)}"
        fewer = "it is proved that fewer are not" if self.least_p == self.p else f"{self.least_p} may be"
        return f"{super().__str__()}\n  radius       {enough}, and {fewer}"


class Cover(NamedTuple):
    """Centers within the radius, from which `solve` goes on to the best of as many."""

    centers: list[Label]
    radius: float
    least_p: int

    def answer(self, result: Result) -> RadiusResult:
        return RadiusResult(**vars(result), radius=self.radius, least_p=self.least_p)


def find_cover(
    instance: Instance,
    problem: str,
    radius: float | str,
    fixed: Ids | None,
    time_limit: float | str | None,
    seed: int | str,
    clashing: Mapping[str, object],
) -> Cover:
    """The arguments are those of `solve`. Those in `clashing` must be None."""
    if names := [name for name, value in clashing.items() if value is not None]:
        raise InputError(f"`radius` chooses the number of centers by the clock: leave out `{names[0]}`")
    if is_on_demand(instance.distances):
        raise InputError(
            f"{instance.name}: `radius` needs a matrix of distances, and this instance is too large for one; "
            "use fewer sites, or try several p with `target`"
        )
    given = _parse_radius(radius)
    rule, labels = variant_of(problem).problem, id_list(fixed)
    most = make_case(instance, rule, instance.distances.sites, labels)
    limit = min(instance.cost_from_units(given), most.unserved - 1)
    _refuse_clients_beyond(instance, most, limit, given)
    clients = instance.distances.clients
    seconds = parsed("time_limit", parse_duration, DEFAULT_SECONDS if time_limit is None else time_limit)
    from jobs.fewest import fewest_centers  # brings numba

    least = replace(most, p=max(most.problem.least_p, len(most.fixed)))
    found, least_p = fewest_centers(least, limit, seconds.seconds(clients), parsed("seed", parse_whole, seed))
    if found:
        return Cover([instance.site_ids[site] for site in found.centers], float(given), least_p)
    if least_p > most.p:
        raise InputError(f"{instance.name}: it is proved that no p keeps all clients within {given} at once")
    raise InputError(
        f"{instance.name}: no centers within {given} were found in the time, though {least_p} or more may be "
        "enough; raise `time_limit`"
    )


def _parse_radius(radius: float | str) -> Decimal:
    try:
        if isinstance(given := parse_target(radius), Decimal):
            return given
    except ValueError:
        pass
    raise InputError(f"radius: expected a number from 0 up, not `{radius}`")


def _refuse_clients_beyond(instance: Instance, case: Case, limit: int, given: Decimal) -> None:
    """Name the clients that no choice of centers brings within the limit, farthest first."""
    if case.problem.is_monotone:
        least = assign(case, range(case.p)).cost
    else:
        least = least_costs(case.problem, case.distances, case.weights)
    beyond = np.argsort(-least, kind="stable")[: np.count_nonzero(least > limit)]
    costs = [instance.cost_to_units(cost) if cost < case.unserved else None for cost in least[beyond[:20]]]
    names = [
        f"{instance.client_ids[at]!r} ({summary.number(cost)})"
        for at, cost in zip(beyond, costs, strict=False)
    ]
    if names:
        more = f" and {len(beyond) - len(names):,} more" * (len(beyond) > len(names))
        raise InputError(
            f"{instance.name}: a radius of {given} is impossible. Whichever sites are open, these "
            f"clients cost at least: {', '.join(names)}{more}"
        )
