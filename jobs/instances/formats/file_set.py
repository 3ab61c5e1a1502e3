"""A user's main file, together with its candidate sites and site-to-site distances."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.crs import in_system_of
from jobs.instances.formats.files import read_file, read_grid
from jobs.instances.formats.points import metric_note, with_candidates
from jobs.instances.formats.site_list import listed_sites
from jobs.instances.formats.weight_columns import read_weights
from jobs.instances.instance import Label
from jobs.instances.raw import Indices, Lengths, RawInstance
from jobs.instances.source import File
from jobs.instances.tables.records import MissingColumnsError
from jobs.instances.tables.units import factor

_APPLIES_TO = {
    "columns": {"points", "links", "sites"},
    "labels": {"matrix"},
    "leave_out": {"matrix", "links"},
    "no_route": {"matrix", "links"},
    "directed": {"links"},
}


def read_files(source: File) -> RawInstance:
    for option in ("sites", "site_distances"):
        if getattr(source, f"{option}_sheet") is not None and not getattr(source, option):
            raise InputError(f"{source.path}: `{option}_sheet` needs `{option}`, the workbook that has it")
    kind, raw = read_file(source)
    kinds, raw = {kind}, read_weights(raw, source)
    if source.first is not None:
        raw = raw.first(source.first)
    if source.sites and kind == "points":
        sites = replace(source, path=source.sites, sheet=source.sites_sheet, format="points")
        raw = with_candidates(raw, _candidate_points(sites, raw), source.sites)
    elif source.sites:
        listing = replace(source, path=source.sites, sheet=source.sites_sheet, format=None)
        raw = listed_sites(raw, read_grid(listing, "sites_sheet"), source)
    if kind == "points":
        raw = raw.noting(metric_note(raw))
    if source.site_distances:
        other = replace(source, path=source.site_distances, sheet=source.site_distances_sheet, format=None)
        other_kind, between = _read_like_main(
            replace(other, labels=None, leave_out=None), "site_distances_sheet"
        )
        kinds.add(other_kind)
        raw = _with_site_distances(raw, between)
    if source.sites:  # A list of sites has columns too.
        kinds.add("sites")
    for option, fitting in _APPLIES_TO.items():
        if getattr(source, option) is not None and not kinds & fitting:
            raise InputError(f"{source.path}: `{option}` does not apply to this kind of file ({kind})")
    return raw


def _read_like_main(source: File, sheet_option: str) -> tuple[str, RawInstance]:
    """By the main file's `columns` if this file has them too, or else by its own headings."""
    try:
        return read_file(source, sheet_option)
    except MissingColumnsError:
        return read_file(replace(source, columns=None), sheet_option)


def _candidate_points(source: File, clients: RawInstance) -> RawInstance:
    sites = in_system_of(clients, _read_like_main(source, "sites_sheet")[1])
    # It may have both kinds of coordinates, or degrees as x and y.
    if sites.geographic != clients.geographic:
        with suppress(InputError):
            columns = "lon=x,lat=y" if clients.geographic else "x=x,y=y"
            sites = read_file(replace(source, columns=columns), "sites_sheet")[1]
            if sites.geographic:
                return sites.warning("Took the sites' x and y as degrees, like the clients' coordinates.")
    return sites


def _with_site_distances(raw: RawInstance, other: RawInstance) -> RawInstance:
    rows, columns = (_positions(raw, other, ids) for ids in (other.client_ids, other.site_ids))
    # Distances on demand must obey the triangle inequality together, which those of two files need not.
    between = other.by_client.part(rows, columns)._replace(selection=None)
    notes = [f"Site distances: {note}" for note in other.notes]
    if raw.unit and other.unit and raw.unit != other.unit:
        if (scale := factor(other.unit, raw.unit)) is None:
            raise InputError(
                f"{other.origin}: the site distances are in the unit {other.unit}, and the clients' in "
                f"{raw.unit}, so they cannot be added; give both as lengths or both as times"
            )
        between = _scaled(between, scale)
        notes.append(f"The site distances are converted from {other.unit} to {raw.unit}.")
    doubts = _mismatch(raw, between, straight=other.site_points is not None and raw.site_points is None)
    return replace(raw, between=between).noting(*notes).warning(*other.warnings, *doubts)


def _scaled(lengths: Lengths, scale: float) -> Lengths:
    return Lengths(lambda rows: lengths.rows(rows) * scale, lengths.longest * scale, None)


def _mismatch(raw: RawInstance, between: Lengths, straight: bool) -> list[str]:
    """A warning if the site distances contradict the clients'.

    For sites a and b and any client i, |d(i, a) - d(i, b)| <= d(a, b) <= d(i, a) + d(i, b).
    """
    clients, sites = np.arange(min(len(raw.client_ids), 200)), np.arange(min(len(raw.site_ids), 30))
    a, b = np.triu_indices(len(sites), 1)
    to_sites, given = raw.by_client.rows(clients)[:, sites].astype(float), between.rows(sites)[a, b]
    to_sites[np.isinf(to_sites)] = np.nan
    least = np.fmax.reduce(np.abs(to_sites[:, a] - to_sites[:, b]))
    most = np.fmin.reduce(to_sites[:, a] + to_sites[:, b])
    usable = (least > 0) & (given > 0) & np.isfinite(given)
    if len(clients) < 4 or not usable.any():
        return []
    short, long = (
        np.median(given[usable] / least[usable]),
        np.median(given[usable] / np.maximum(most[usable], 1e-12)),
    )
    if short < 0.5 or long > 2:
        size = f"{1 / short:.3g} times too short" if short < 0.5 else f"{long:.3g} times too long"
        return [
            f"The site distances are about {size} for the clients' distances: check that both have one unit."
        ]
    if straight and short < 0.65:
        return [
            "The site distances are straight lines, and the clients' far longer: pncp adds the two kinds."
        ]
    return []


def _positions(raw: RawInstance, other: RawInstance, ids: tuple[Label, ...]) -> Indices:
    """Where each site is among `ids`: by ID, or in order if either file has no IDs of its own."""
    position = {str(label): index for index, label in enumerate(ids)}
    missing = [label for label in raw.site_ids if str(label) not in position]
    unnamed = isinstance(ids[0], int)
    if len(ids) == len(raw.site_ids) and (unnamed or (missing and isinstance(raw.site_ids[0], int))):
        return np.arange(len(ids))
    if unnamed and (missing or not isinstance(raw.site_ids[0], int) or raw.between is None):
        shape = f"{len(other.client_ids)} by {len(other.site_ids)}"
        raise InputError(
            f"{other.origin}: site distances need a row and a column for each of "
            f"{len(raw.site_ids)} sites, not {shape}"
        )
    if missing:
        raise InputError(f"{other.origin}: there are no distances from and to the site {missing[0]!r}")
    return np.array([position[str(label)] for label in raw.site_ids])
