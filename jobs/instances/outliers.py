"""Matrix cells so far beyond the rest that one fixed point cannot hold both.

Either these outliers are left out, so that the rest keep their digits, or they stay and the rest are rounded.
Each is right for some cases only, so a case is checked against the choice that its instance made.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.instance import Instance
from jobs.instances.raw import Lengths
from kernels.model import MAX_DISTANCE, Case
from kernels.model.blocks import row_blocks
from kernels.model.objective import assign

_RATIO = 100
_EXPONENTS, _LEAST_EXPONENT = 2100, -1075
_FEW_UNITS = 100
"""A value of fewer fixed-point units than this has under three digits."""


class Outliers(NamedTuple):
    longest_other: float
    shortest: float
    are_dropped: bool
    """They are if they do not fit at all, or if one site serves every client without them."""


def find_outliers(tables: list[Lengths], typical: float) -> Outliers | None:
    """The cells above the first wide gap in size, below which every client has a cell."""
    cells = tables[0].cells
    least, most = np.full(_EXPONENTS, np.inf), np.zeros(_EXPONENTS)  # of the cells with each binary exponent
    for table in tables:
        if table.cells is None:
            return None
        for block in row_blocks(*table.cells.shape):
            values = table.cells[block].astype(float)
            values = values[(values >= typical) & np.isfinite(values)]
            exponents = np.frexp(values)[1] - _LEAST_EXPONENT
            np.minimum.at(least, exponents, values)
            np.maximum.at(most, exponents, values)
    assert cells is not None
    below, above = most[most > 0][:-1], least[most > 0][1:]
    for gap in np.flatnonzero((above / _RATIO > below) & (below >= cells.min(axis=1).max()))[:1]:
        are_dropped = most.max() > MAX_DISTANCE or cells.max(axis=0).min() <= below[gap]
        return Outliers(float(below[gap]), float(above[gap]), bool(are_dropped))
    return None


def check_outliers(instance: Instance, case: Case) -> None:
    """Refuse a case whose answer may need a dropped outlier, or may lose its digits to a kept one.

    A solution that uses an outlier costs at least the shortest. So if a solution without them costs less,
    dropping them leaves the optimum as it is.
    """
    if instance.outliers_from is None:
        return
    limit = instance.from_units(instance.outliers_from)
    is_near = case.distances.by_site < min(limit, MAX_DISTANCE + 1)
    value = _greedy_value(case, is_near)
    lightest = 1 if case.weights is None else int(case.weights[case.weights > 0].min())
    is_without = value < min(limit * lightest, case.unserved)
    heaviest = 1 if case.weights is None else int(case.weights.max())
    start = f"{instance.name}: distances of {instance.outliers_from:.12g} and more are far beyond the rest"
    remedy = "If they mean no route, write inf for them"
    if instance.outliers_dropped:
        if not is_without:
            raise InputError(
                f"{start}, and {case.problem.name} with p = {case.p} may need one. {remedy}; if they are "
                "real, set `decimals` (--decimals 0), which rounds the rest to make room"
            )
    elif value < _FEW_UNITS * heaviest or not (
        is_without or case.p == 1 or _separate_clients(is_near) > case.p
    ):
        raise InputError(
            f"{start}, and leave only {instance.decimals} decimals, which may be too few with p = {case.p}. "
            f"{remedy}; to accept the rounding, set `decimals` (--decimals {instance.decimals})"
        )


def _separate_clients(is_near: NDArray[np.bool_]) -> int:
    """A number of clients of which no two are near the same site. With fewer centers, one uses an outlier."""
    is_taken, count = np.zeros(len(is_near), bool), 0
    for sites in is_near.T:
        if not is_taken[sites].any():
            is_taken, count = is_taken | sites, count + 1
    return count


def _greedy_value(case: Case, is_near: NDArray[np.bool_]) -> int:
    """The value of opening, one by one, the site that is near most clients that still lack a center."""
    centers = list(case.fixed)
    lacking = case.problem.least_p - is_near[centers].sum(axis=0)
    gains = np.array([lacking[near].clip(0).sum() for near in is_near])
    while len(centers) < case.p:
        gains[centers] = -1
        centers.append(int(gains.argmax()))
        helped = is_near[centers[-1]] & (lacking > 0)
        lacking -= helped
        gains -= is_near[:, helped].sum(axis=1)
    return int(assign(case, sorted(centers)).cost.max())
