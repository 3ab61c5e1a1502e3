"""From an instance to a case that has a solution's preconditions checked."""

from collections.abc import Iterable
from numbers import Integral
from weakref import WeakKeyDictionary

import numpy as np

from jobs.errors import InputError
from jobs.instances.instance import Instance, Label
from jobs.instances.outliers import check_outliers
from kernels.model import UNREACHABLE, Case
from kernels.model.objective import least_costs
from kernels.problems import PROBLEMS

_servable: WeakKeyDictionary[Instance, set[str]] = WeakKeyDictionary()
"""The problems for which every client of an instance was found to reach enough sites."""


def make_case(instance: Instance, problem: str, p: int, fixed_ids: Iterable[Label] = ()) -> Case:
    """The case of opening `p` sites, those with `fixed_ids` among them."""
    if problem not in PROBLEMS:
        raise InputError(f"there is no problem {problem!r}; choose from {', '.join(PROBLEMS)}")
    least, sites = PROBLEMS[problem].least_p, instance.distances.sites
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
    if PROBLEMS[problem].needs_site_distances and not instance.distances.between.size:
        raise InputError(
            f"{instance.name}: {problem} needs the distances between sites, and the input has only those "
            "from clients to sites; give them with `site_distances` (--site-distances FILE), and leave "
            "`site_matrix` on"
        )
    _check_reach(instance, problem)
    case = Case(PROBLEMS[problem], instance.distances, int(p), fixed)
    check_outliers(instance, case)
    return case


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
    stranded = np.flatnonzero(least_costs(PROBLEMS[problem], instance.distances) >= UNREACHABLE)
    if len(stranded):
        reached = np.count_nonzero(instance.distances.by_client[stranded[0]] < UNREACHABLE)
        if not reached:
            cause = "cannot reach any site"
        elif PROBLEMS[problem].needs_site_distances:
            cause = f"reaches no site that has a route to another, which {problem} needs"
        else:
            cause = f"reaches only {reached} site, and {problem} needs {PROBLEMS[problem].least_p}"
        others = f" ({len(stranded)} clients cannot be served)" if len(stranded) > 1 else ""
        raise InputError(f"{instance.name}: client {instance.client_ids[stranded[0]]!r} {cause}{others}")
    _servable.setdefault(instance, set()).add(problem)
