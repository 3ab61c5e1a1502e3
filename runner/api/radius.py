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
from kernels.certificates.certificate import Certificate
from kernels.model import Case, Longs, Solution
from kernels.model.objective import assign, least_costs
from kernels.model.on_demand import Indices, is_on_demand
from kernels.model.sampling import core_case
from runner.api import summary
from runner.api.request import DEFAULT_SECONDS, Ids, id_list, parsed, variant_of
from runner.api.result import Result

_WORST, _NEARBY = 5, 20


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
    proofs: dict[int, Certificate]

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
        raise InputError(f"`radius` finds the number of centers, within `time_limit`: leave out `{names[0]}`")
    given = _parse_radius(radius)
    rule, labels = variant_of(problem).problem, id_list(fixed)
    most = make_case(instance, rule, instance.distances.sites, labels)
    limit = min(instance.cost_from_units(given), most.unserved - 1)

    def refuse_beyond(clients: Indices, least: Longs) -> None:
        if names := _names_beyond(instance, most, limit, clients, least):
            raise InputError(
                f"{instance.name}: a radius of {given} is impossible. Whichever sites are open, these "
                f"clients cost at least: {names}"
            )

    def missed(solution: Solution) -> None:
        """Without a matrix, only the clients that a solution leaves worst off can be looked at."""
        if is_on_demand(most.distances):
            worst = np.argsort(-assign(most, solution.centers).cost)[:_WORST]
            refuse_beyond(worst, np.array([_least_nearby(most, client) for client in worst]))

    if not is_on_demand(most.distances):
        refuse_beyond(np.arange(most.distances.clients), _least_costs(most))
    clients = instance.distances.clients
    seconds = parsed("time_limit", parse_duration, DEFAULT_SECONDS if time_limit is None else time_limit)
    from jobs.fewest import fewest_centers  # brings numba

    least = replace(most, p=max(most.problem.least_p, len(most.fixed)))
    found, least_p, proofs = fewest_centers(
        least, limit, seconds.seconds(clients), parsed("seed", parse_whole, seed), missed
    )
    if found:
        return Cover([instance.site_ids[site] for site in found.centers], float(given), least_p, proofs)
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


def _least_costs(case: Case) -> Longs:
    """Per client, a cost that no number of centers gets below."""
    if case.problem.is_monotone:
        return assign(case, range(case.distances.sites)).cost
    return least_costs(case.problem, case.distances, case.weights)


def _least_nearby(case: Case, client: int) -> int:
    """The same for one client, from its nearest sites. In a metric, any other costs its distance or more."""
    to_sites, legs = case.distances.by_client[client], case.problem.legs
    sites = np.argsort(to_sites, kind="stable")[: _NEARBY + case.problem.least_p]
    least = int(_least_costs(core_case(replace(case, fixed=()), np.array([client]), sites))[0])
    if case.problem.is_monotone:
        return least
    farther = max(int(to_sites[sites[-1]] * (1 - legs / 10**6)) - legs, 0)  # less what rounding can add
    return min(least, farther * (1 if case.weights is None else int(case.weights[client])))


def _names_beyond(instance: Instance, case: Case, limit: int, clients: Indices, least: Longs) -> str:
    """Those of the clients whose least cost is above the limit, the dearest first."""
    beyond = np.argsort(-least, kind="stable")[: np.count_nonzero(least > limit)]
    costs = [instance.cost_to_units(cost) if cost < case.unserved else None for cost in least[beyond[:20]]]
    names = [
        f"{instance.client_ids[client]!r} ({summary.number(cost)})"
        for client, cost in zip(clients[beyond], costs, strict=False)
    ]
    if names and len(clients) < case.distances.clients:
        return ", ".join(names) + "; there may be more"
    return ", ".join(names) + f" and {len(beyond) - len(names):,} more" * (len(beyond) > len(names))
