"""A user's main file, together with its candidate sites and site-to-site distances."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.crs import in_system_of
from jobs.instances.formats.files import read_file, read_grid
from jobs.instances.formats.points import id_column, metric_note, with_candidates
from jobs.instances.instance import Label, listed
from jobs.instances.raw import Indices, RawInstance
from jobs.instances.source import File
from jobs.instances.tables.records import MAX_TITLE_ROWS, MissingColumnsError, body

_APPLIES_TO = {"columns": {"points", "links"}, "labels": {"matrix"}, "directed": {"links"}}


def read_files(source: File) -> RawInstance:
    for companion in ("sites", "site_distances"):
        if getattr(source, f"{companion}_sheet") is not None and not getattr(source, companion):
            raise InputError(
                f"{source.path}: `{companion}_sheet` needs `{companion}`, the workbook that has it"
            )
    kind, raw = read_file(source)
    kinds = {kind}
    if source.first is not None:
        raw = raw.first(source.first)
    if source.sites and kind == "points":
        sites = replace(source, path=source.sites, sheet=source.sites_sheet, format="points")
        raw = with_candidates(raw, _candidate_points(sites, raw), source.sites)
    elif source.sites:
        raw = _listed_sites(raw, replace(source, path=source.sites, sheet=source.sites_sheet, format=None))
    if kind == "points":
        raw = raw.noting(metric_note(raw))
    if source.site_distances:
        other = replace(source, path=source.site_distances, sheet=source.site_distances_sheet, format=None)
        other_kind, between = _read_like_main(replace(other, labels=None), "site_distances_sheet")
        kinds.add(other_kind)
        raw = _with_site_distances(raw, between)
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
    if sites.geographic and not clients.geographic:  # It may have both kinds of coordinates.
        with suppress(MissingColumnsError):
            return read_file(replace(source, columns="x=x,y=y"), "sites_sheet")[1]
    return sites


def _listed_sites(raw: RawInstance, source: File) -> RawInstance:
    """Keep the sites whose IDs are in a column of the file."""
    grid = read_grid(source, "sites_sheet")
    known = {str(label): index for index, label in enumerate(raw.site_ids)}
    rows = grid.rows
    start = next((at for at, row in enumerate(rows[:MAX_TITLE_ROWS]) if known.keys() & row.cells), None)
    if start is None:
        raise InputError(f"{grid.origin}: expected a list of site IDs, such as {listed(raw.site_ids)}")
    table = body(grid, rows[start - 1] if start else None, rows[start:])
    others = {str(at): at for at, cell in enumerate(rows[start].cells) if cell not in known}
    column = id_column(table, others)
    if column is None:
        column = next(at for at, cell in enumerate(rows[start].cells) if cell in known)
    ids = table.ids(column)
    for row, label in zip(table.rows, ids, strict=True):
        if label not in known:
            raise table.error(row, column, f"{label!r} is not a site of {raw.origin}")
    heading = f", under the heading {table.header.cell(column)!r}" if table.header else ""
    note = f"The candidate sites are the {len(ids):,} in column {column + 1} of {grid.title}{heading}."
    return raw.with_sites(np.array([known[label] for label in ids])).noting(note)


def _with_site_distances(raw: RawInstance, other: RawInstance) -> RawInstance:
    rows, columns = (_positions(raw, other, ids) for ids in (other.client_ids, other.site_ids))
    notes = (f"Site distances: {note}" for note in other.notes)
    return replace(raw, between=other.by_client.part(rows, columns)).noting(*notes)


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
