"""What a reader returns: an instance whose distances are not yet computed or scaled."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.instance import Label
from jobs.instances.tables.grid import Grid
from kernels.model import Ints
from kernels.model.blocks import row_blocks

Indices: TypeAlias = NDArray[np.intp]
Points: TypeAlias = NDArray[np.float64]

MAX_DECIMALS = 15


class Space(Protocol):
    """Numbered starts and ends, with lengths that are finite and obey the triangle inequality."""

    @property
    def is_network(self) -> bool:
        """Whether the lengths from one place to all others cost no more to compute than one of them."""

    @property
    def is_symmetric(self) -> bool: ...

    def size(self, inward: bool) -> int:
        """The number of ends, or with `inward` of starts."""

    def lengths(self, few: Indices, many: Indices | slice, inward: bool) -> Points:
        """(few, many): from the starts `few` to the ends `many`, or with `inward` the other way."""

    def scaled(self, few: Indices, many: Indices, inward: bool, scale: float) -> Ints | None:
        """floor(lengths * scale + 1/2), if there is a faster way to that than through `lengths`."""

    def definition(self) -> tuple[Any, ...]:
        """Texts and arrays that determine every length."""


class Selection(NamedTuple):
    """The starts and ends of a space that are a matrix's rows and columns."""

    space: Space
    rows: Indices
    columns: Indices


class Lengths(NamedTuple):
    """A matrix in the input's unit, of which any rows can be had. Infinity is a pair with no route."""

    rows: Callable[[Indices], NDArray[Any]]
    longest: float
    """No finite entry is larger."""
    decimals: int | None
    """How many decimals make every entry exact; None if no number does."""
    cells: NDArray[Any] | None = None
    """The matrix as the input gave it, if it gave one."""
    selection: Selection | None = None
    """If the lengths can be computed on demand."""

    def part(self, rows: Indices, columns: Indices) -> "Lengths":
        whole = self.selection
        selection = whole and Selection(whole.space, whole.rows[rows], whole.columns[columns])
        return self._replace(rows=lambda chosen: self.rows(rows[chosen])[:, columns], selection=selection)


@dataclass(frozen=True, eq=False)
class RawInstance:
    origin: str
    """What a message calls the input."""
    client_ids: tuple[Label, ...]
    site_ids: tuple[Label, ...]
    by_client: Lengths
    between: Lengths | None
    """`by_client` itself where the clients are the sites."""
    notes: tuple[str, ...] = ()
    p: int | None = None
    client_points: Points | None = None
    site_points: Points | None = None
    geographic: bool = False
    warnings: tuple[str, ...] = ()
    unit: str | None = None
    existing: tuple[Label, ...] = ()
    crs: str | None = None
    table: Grid | None = None
    """The records that the clients were read from, a row for each, if they are points."""
    client_weights: NDArray[np.floating] | None = None

    def warning(self, *warnings: str) -> "RawInstance":
        return replace(self, warnings=self.warnings + warnings)

    def noting(self, *notes: str) -> "RawInstance":
        return replace(self, notes=self.notes + notes)

    def as_matrix(self) -> "RawInstance":
        """With its distances stored at any size. A random graph has no small core of clients that matter."""
        by_client = self.by_client._replace(selection=None)
        return replace(
            self, by_client=by_client, between=by_client if self.between is self.by_client else self.between
        )

    def with_sites(self, sites: Indices) -> "RawInstance":
        """With only these sites as candidates."""
        site_ids = tuple(self.site_ids[site] for site in sites)
        kept = set(site_ids if self.existing else ())
        return replace(
            self,
            site_ids=site_ids,
            existing=tuple(label for label in self.existing if label in kept),
            by_client=self.by_client.part(np.arange(len(self.client_ids)), sites),
            between=self.between and self.between.part(sites, sites),
            site_points=None if self.site_points is None else self.site_points[sites],
        )

    def first(self, count: int) -> "RawInstance":
        """With only the first places, at the distances that they have among all."""
        places = len(self.client_ids)
        if self.between is not self.by_client:
            raise InputError(f"{self.origin}: `first` needs an input whose clients are its sites")
        if not 1 <= count <= places:
            raise InputError(f"{self.origin}: `first` must be from 1 to {places}, not {count}")
        weights = None if self.client_weights is None else self.client_weights[:count]
        kept = replace(self.with_sites(np.arange(count)), table=None, client_weights=weights)
        return replace(
            kept, client_ids=kept.site_ids, between=kept.by_client, client_points=kept.site_points
        ).noting(f"Kept the first {count} of {places} places.")


def numbered(count: int) -> tuple[Label, ...]:
    """The IDs of an input that has none."""
    return tuple(range(1, count + 1))


def stored(matrix: NDArray[Any]) -> Lengths:
    """The lengths of a matrix that is already in memory, or mapped."""
    longest = 0.0
    decimals: int | None = 0
    for block in row_blocks(*matrix.shape):
        finite = matrix[block][np.isfinite(matrix[block])]
        longest = max(longest, float(finite.max(initial=0)))
        if decimals is not None:
            decimals = decimals_needed(finite, decimals)
    return Lengths(matrix.__getitem__, longest, decimals, matrix)


def decimals_needed(values: NDArray[Any], at_least: int = 0) -> int | None:
    """The fewest decimals that hold these finite values, but for the noise of floating point."""
    if values.dtype.kind != "f":
        return at_least
    noise = np.finfo(values.dtype).eps * (4 if values.itemsize >= 8 else 0.5)
    for decimals in range(at_least, MAX_DECIMALS + 1):
        scaled = values.astype(float) * 10.0**decimals
        values = values[np.abs(scaled - np.rint(scaled)) > noise * scaled]
        if not values.size:
            return decimals
    return None
