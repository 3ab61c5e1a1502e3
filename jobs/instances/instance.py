"""An instance: distances, and the names and units that make them the user's own."""

import unicodedata
from dataclasses import dataclass, field
from decimal import Decimal
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property
from math import floor
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from kernels.model import Distances, Longs

Label: TypeAlias = int | str
"""An ID as the input gives it: a 1-based number where the input has no names, otherwise text."""


@dataclass(frozen=True, eq=False)
class Instance:
    """Clients, candidate sites and the distances between them."""

    name: str
    distances: Distances
    decimals: int
    """One fixed-point unit of `distances` is 10**-decimals of the input's unit."""
    client_ids: tuple[Label, ...]
    site_ids: tuple[Label, ...]
    digest: str
    """SHA-256, in hex, of the distances, `decimals` and the IDs: equal digests mean the same problem."""
    p: int | None = None
    """The number of centers, if the input states one."""
    client_points: NDArray[np.float64] | None = None
    """(clients, 2): x and y, or longitude and latitude."""
    site_points: NDArray[np.float64] | None = None
    geographic: bool = False
    """Whether the points are longitude and latitude."""
    notes: tuple[str, ...] = ()
    """How the input was read, a sentence each."""
    complete: bool = False
    """Whether every pair is known to have a route."""
    warnings: tuple[str, ...] = ()
    """What may make the answer differ from the one that the user wants. A clean input has none."""
    unit: str | None = None
    """Of the distances, such as `km` or `min`, if the input tells it."""
    existing: tuple[Label, ...] = ()
    """The sites that the input marks as open already. Every case has them as fixed sites."""
    crs: str | None = None
    """The projected coordinate system of the points, if the input names one."""
    client_labels: tuple[Any, ...] | None = None
    """The labels of a DataFrame, where the IDs are positions."""
    site_labels: tuple[Any, ...] | None = None
    outliers_from: float | None = None
    """The shortest of the matrix cells that are too far beyond the rest to share a fixed point with them."""
    outliers_dropped: bool = False
    """Whether those cells were left out. If not, the rest were rounded to make room."""
    unrounded: tuple[NDArray[np.float32], ...] = field(default=(), repr=False)
    """Where rounding was coarse: the client-by-site lengths, and then any site-by-site ones of their own."""
    weights: Longs | None = field(default=None, repr=False)
    """What each client's cost is multiplied by, in units of 10**-weight_decimals. The digest covers them."""
    weight_decimals: int = 0

    def site_index(self, label: Label) -> int:
        """The column of the site with this ID. "7" and 7 are the same ID."""
        text = unicodedata.normalize("NFC", str(label)).strip()
        if text in self._site_indices:
            return self._site_indices[text]
        by_folded = {known.casefold(): known for known in self._site_indices}
        close = [] if text.isdigit() else get_close_matches(text.casefold(), by_folded, n=1)
        hint = f"did you mean {by_folded[close[0]]!r}?" if close else f"its sites are {listed(self.site_ids)}"
        raise InputError(f"{self.name} has no site {text!r}; {hint}")

    @cached_property
    def _site_indices(self) -> dict[str, int]:
        """A DataFrame's labels serve as IDs too, unless they could be taken for positions."""
        names = {
            str(label): at for at, label in enumerate(self.site_labels or ()) if not str(label).isdigit()
        }
        names = names if len(names) == len(self.site_ids) else {}
        return names | {str(label): index for index, label in enumerate(self.site_ids)}

    @property
    def cost_decimals(self) -> int:
        """As `decimals`, for costs and values: distances times weights."""
        return self.decimals + self.weight_decimals

    @property
    def cost_unit(self) -> str | None:
        return self.unit if self.weights is None else None

    def to_units(self, fixed_point: int) -> int | float:
        """A fixed-point distance in the input's unit."""
        return _unscaled(fixed_point, self.decimals)

    def cost_to_units(self, fixed_point: int) -> int | float:
        return _unscaled(fixed_point, self.cost_decimals)

    def from_units(self, value: int | float | str | Decimal) -> int:
        """The largest fixed-point distance that is at most `value`. A float counts as it prints."""
        return _scaled(value, self.decimals)

    def cost_from_units(self, value: int | float | str | Decimal) -> int:
        return _scaled(value, self.cost_decimals)


def _unscaled(fixed_point: int, decimals: int) -> int | float:
    return int(fixed_point) / 10**decimals if decimals else int(fixed_point)


def _scaled(value: int | float | str | Decimal, decimals: int) -> int:
    try:
        return floor(Fraction(Decimal(str(value))) * 10**decimals)
    except (ArithmeticError, ValueError):
        raise InputError(f"{value!r} is not a distance") from None


def listed(labels: tuple[Label, ...]) -> str:
    """A few IDs, for a message."""
    return ", ".join(map(str, labels if len(labels) <= 6 else (*labels[:3], "...", labels[-1])))
