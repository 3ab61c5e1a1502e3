"""Instances from matrices: NumPy arrays, and the matrices that files hold."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from jobs.errors import InputError
from jobs.instances.fixed_point import Scaled
from jobs.instances.instance import Instance, Label
from jobs.instances.limits import check_size
from jobs.instances.raw import RawInstance, numbered, stored
from jobs.instances.tables.spelling import rough_value
from kernels.model.blocks import row_blocks


def from_matrix(
    matrix: ArrayLike,
    site_distances: ArrayLike | None = None,
    decimals: int | None = None,
    name: str = "matrix",
) -> Instance:
    """An instance from client-by-site distances, with `inf` for no route. IDs count from 1."""
    raw = array_raw(name, matrix)
    if site_distances is not None:
        between, sites = checked("site_distances", site_distances), len(raw.site_ids)
        if between.shape != (sites, sites):
            raise InputError(
                f"site_distances: {sites} sites need shape {(sites, sites)}, not {between.shape}"
            )
        raw = replace(raw, between=stored(between))
    return Scaled(raw, decimals).in_memory(name)


def array_raw(origin: str, matrix: ArrayLike, *notes: str) -> RawInstance:
    values = checked(origin, matrix)
    return matrix_raw(origin, values, numbered(values.shape[0]), numbered(values.shape[1]), *notes)


def checked(origin: str, matrix: ArrayLike) -> NDArray[Any]:
    try:
        masked = np.ma.isMaskedArray(matrix)
        values = np.ma.filled(np.ma.asarray(matrix, float), np.nan) if masked else np.asarray(matrix)
        if values.dtype == object:
            values = values.astype(float)
    except (TypeError, ValueError):
        raise InputError(f"{origin}: distances must be numbers, in rows of equal length") from None
    if values.dtype.kind not in "iuf":
        raise InputError(f"{origin}: distances must be real numbers, not {values.dtype}")
    if values.ndim != 2 or not values.size:
        raise InputError(f"{origin}: expected a client-by-site matrix, not an array of shape {values.shape}")
    check_size(origin, *values.shape)
    for block in row_blocks(*values.shape):
        for row, column in np.argwhere(~(values[block] >= 0))[:1]:
            value = values[block][row, column]
            cause = (
                f"the distance {value} is negative"
                if value < 0
                else "no distance (NaN); use inf for no route"
            )
            raise InputError(f"{origin}, row {block.start + row + 1}, column {column + 1}: {cause}")
    return values


def without_marks(values: NDArray[Any], no_route: str | None) -> NDArray[Any]:
    """With infinity for the numbers that the `no_route` option names, but for a square matrix's diagonal."""
    if not no_route:
        return values
    is_marked = np.isin(values, [rough_value(mark.strip()) for mark in no_route.split(",")])
    if len(set(values.shape)) == 1:
        np.fill_diagonal(is_marked, False)
    return np.where(is_marked, np.inf, values)


def matrix_raw(
    origin: str, values: NDArray[Any], client_ids: tuple[Label, ...], site_ids: tuple[Label, ...], *notes: str
) -> RawInstance:
    """From a checked matrix. Where each site is also a client, their rows give the site distances."""
    lengths = stored(values)
    raw = RawInstance(origin, client_ids, site_ids, lengths, None, notes)
    shape = f"{len(client_ids):,} clients (rows) by {len(site_ids):,} sites (columns)"
    row_of = {label: row for row, label in enumerate(client_ids)}
    if not row_of.keys() >= set(site_ids):
        return raw.noting(f"The distances are of {shape}.")
    rows, sites = np.array([row_of[label] for label in site_ids]), np.arange(len(site_ids))
    coincide = not values[rows, sites].any()
    if len(client_ids) > len(site_ids):
        if not coincide or isinstance(site_ids[0], int):
            return raw.noting(f"The distances are of {shape}.")
        raw = replace(raw, between=lengths.part(rows, sites))
        return raw.noting(f"The distances are of {shape}; each site is also a client, whose row it shares.")
    # Client 3 need not be site 3: mere numbers name the same places only if these are no distance apart.
    if not coincide and all(str(label).isdigit() for label in site_ids):
        return raw.noting(f"The distances are of {shape}: other places, as the diagonal is not zero.")
    if client_ids != site_ids:
        lengths = lengths.part(sites, rows.argsort())
    note = f"Each of the {len(sites):,} places is both a client (row) and a site (column)."
    return RawInstance(origin, client_ids, client_ids, lengths, lengths, (*notes, note))
