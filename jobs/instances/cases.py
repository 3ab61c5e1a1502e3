"""From an instance to a case that has a solution's preconditions checked."""

from collections.abc import Iterable
from numbers import Integral
from weakref import WeakKeyDictionary

import numpy as np

from jobs.errors import InputError
from jobs.instances.instance import Instance, Label
from jobs.instances.outliers import check_outliers
from kernels.model import UNREACHABLE, Case, Ints, Problem
from kernels.model.case import unserved_cost
from kernels.model.objective import least_costs
from kernels.model.on_demand import paired_distances
from kernels.problems import problem_named

_servable: WeakKeyDictionary[Instance, set[str]] = WeakKeyDictionary()
"""The problems for which every client of an instance was found to reach enough sites."""


def make_case(instance: Instance, problem: str, p: int, fixed_ids: Iterable[Label] = ()) -> Case:
    """The case of opening `p` sites, those with `fixed_ids` among them."""
    try:
        rule = problem_named(problem)
    except ValueError as error:
        raise InputError(str(error)) from None
    least, sites = rule.least_p, instance.distances.sites
    if isinstance(p, bool) or not isinstance(p, Integral):
        raise InputError(f"{instance.name}: p must be a whole number, not {p!r}")
    if p < least:
        raise InputError(f"{instance.name}: p = {p} is impossible: {problem} needs p of at least {least}")
    if p > sites:
        raise InputError(f"{instance.name}: p = {p} is impossible: there are only {sites} sites")
    fixed = _fixed_sites(instance, fixed_ids)
    if len(fixed) > p:
        kind = "existing" if len(instance.existing) == len(fixed) else "fixed"
        raise InputError(
            f"{instance.name}: p = {p} is impossible: the {len(fixed)} {kind} sites count toward p"
        )
    if rule.needs_site_distances and not instance.distances.between.size:
        raise InputError(
            f"{instance.name}: {problem} needs the distances between sites, and the input has only those "
            "from clients to sites; give them with `site_distances` (--site-distances FILE), and leave "
            "`site_matrix` on"
        )
    _check_reach(instance, problem)
    try:
        case = Case(rule, instance.distances, int(p), fixed, instance.weights, own_sites(instance, rule))
    except ValueError as error:
        raise InputError(f"{instance.name}: {error}") from None
    check_outliers(instance, case)
    return case


def own_sites(instance: Instance, problem: Problem) -> Ints | None:
    """`Case.own_site`. A client is the site with its ID, unless the two are places some distance apart."""
    if not problem.exempts_centers:
        return None
    distances, index = instance.distances, {str(label): site for site, label in enumerate(instance.site_ids)}
    own = np.array([index.get(str(label), -1) for label in instance.client_ids], np.int32)
    if distances.between is not distances.by_client:
        clients = np.flatnonzero(own >= 0)
        own[clients[paired_distances(distances.by_client, clients, own[clients]) > 0]] = -1
    return own


def _fixed_sites(instance: Instance, ids: Iterable[Label]) -> tuple[int, ...]:
    fixed: set[int] = set()
    for label in [ids] if isinstance(ids, str) else ids:
        site = instance.site_index(label)
        if site in fixed:
            raise InputError(f"{instance.name}: the fixed site {label!r} is given twice")
        fixed.add(site)
    return tuple(sorted(fixed.union(map(instance.site_index, instance.existing))))


def _check_reach(instance: Instance, problem: str) -> None:
    if instance.complete or problem in _servable.get(instance, ()):
        return
    rule = problem_named(problem)
    least = least_costs(rule, instance.distances, instance.weights)
    stranded = np.flatnonzero(least >= unserved_cost(rule, instance.weights is not None))
    if len(stranded):
        reached = np.count_nonzero(instance.distances.by_client[stranded[0]] < UNREACHABLE)
        noun = "site" if reached == 1 else "sites"
        if not reached:
            cause = "cannot reach any site"
        elif rule.needs_site_distances:
            onward = "to another" if rule.legs == 2 else f"on through {rule.legs - 1} others"
            cause = f"reaches no site that has a route {onward}, which {problem} needs"
        else:
            cause = f"reaches only {reached} {noun}, and {problem} needs {rule.least_p}"
        others = f" ({len(stranded)} clients cannot be served)" if len(stranded) > 1 else ""
        raise InputError(f"{instance.name}: client {instance.client_ids[stranded[0]]!r} {cause}{others}")
    _servable.setdefault(instance, set()).add(problem)
