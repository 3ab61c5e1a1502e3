"""Choosing how many decimals an instance keeps, and rounding to them."""

from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.outliers import Outliers, find_outliers
from jobs.instances.raw import MAX_DECIMALS, Lengths, RawInstance
from kernels.model import MAX_DISTANCE

_FEW_UNITS = 1000
"""A typical distance of fewer fixed-point units than this has under four digits."""
_FLOAT32_UNITS = 10**5
"""Below this many units, a float32 holds two more digits than fixed point."""
_EXACT_BELOW = 1e12
"""A whole number below this is recognised despite the noise that sums of floats gather."""


class Resolution(NamedTuple):
    decimals: int
    scale: float
    """Fixed-point units per unit of the input."""
    is_coarse: bool = False
    """Whether rounding loses so much that the unrounded lengths are kept too."""
    outliers: Outliers | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def cutoff(self) -> float:
        """A longer distance is left out."""
        return self.outliers.longest_other if self.outliers and self.outliers.are_dropped else np.inf

    def kept(self, values: NDArray[Any]) -> NDArray[Any]:
        return values if self.cutoff == np.inf else np.where(values > self.cutoff, np.inf, values)

    def scaled(self, values: NDArray[Any], lengths: Lengths) -> NDArray[Any]:
        """Some of `lengths` in whole fixed-point units. Halves go up, as the input writes them."""
        if values.dtype.kind != "f" and not self.decimals:
            return values
        written = lengths.decimals or 0
        with np.errstate(over="ignore"):
            if written > self.decimals and min(lengths.longest, self.cutoff) * 10**written < _EXACT_BELOW:
                # 1.005 * 100 is 100.49999999999999 in floating point, but 1005 / 10 is 100.5.
                scaled = np.rint(np.multiply(values, 10.0**written, dtype=float))
                scaled /= 10.0 ** (written - self.decimals)
            else:
                scaled = np.multiply(values, self.scale, dtype=float)
        return np.floor(np.add(scaled, 0.5, out=scaled), out=scaled)


def choose_resolution(raw: RawInstance, decimals: int | None) -> Resolution:
    """With `decimals`, or else with all that fit."""
    tables = [each for each in (raw.by_client, raw.between) if each]
    needed = max(MAX_DECIMALS + 1 if each.decimals is None else each.decimals for each in tables)
    longest, is_given = max(each.longest for each in tables), decimals is not None
    if decimals is None:
        decimals = min(needed, _decimals_that_fit(longest))
    elif not isinstance(decimals, Integral) or not 0 <= decimals <= MAX_DECIMALS:
        raise InputError(f"{raw.origin}: `decimals` must be from 0 to {MAX_DECIMALS}, not {decimals!r}")
    decimals = int(decimals)
    if decimals >= needed:
        return Resolution(decimals, 10.0**decimals)

    typical, outliers, warnings = _typical(raw), None, []
    if not is_given and typical * 10**decimals < _FEW_UNITS:
        outliers = find_outliers(tables, typical)
        if outliers and outliers.are_dropped:
            decimals = min(needed, _decimals_that_fit(outliers.longest_other))
            warnings.append(
                f"Distances of {outliers.shortest:.12g} and more count as no route, so that the rest (up to "
                f"{outliers.longest_other:.12g}) keep their digits. If they are real, set `decimals`."
            )
        else:
            warnings.append(
                f"Distances of up to {longest:.6g} leave room for only {decimals} decimals, and a typical "
                f"one is {typical:.6g}, so rounding may change the answer. Check the longest distances."
            )
    # Two ulps more lift a half that binary fractions hold a little too low.
    scale = 10.0**decimals * (1 + 2 * float(np.finfo(float).eps) * is_given)
    notes = (f"Distances are rounded to {decimals} decimals.",) if decimals < needed else ()
    is_coarse = decimals < needed and typical * 10**decimals < _FLOAT32_UNITS
    return Resolution(decimals, scale, is_coarse, outliers, notes, tuple(warnings))


def _decimals_that_fit(longest: float) -> int:
    return max((d for d in range(MAX_DECIMALS + 1) if longest * 10**d <= MAX_DISTANCE), default=0)


def _typical(raw: RawInstance) -> float:
    """The lower quartile of the positive distances in a few rows."""
    clients = len(raw.client_ids)
    count = min(clients, 16 if len(raw.site_ids) < 10**5 else 3)
    values = raw.by_client.rows(np.arange(count) * clients // count)
    values = values[(values > 0) & np.isfinite(values)]
    return float(np.quantile(values, 0.25, method="lower")) if values.size else np.inf
