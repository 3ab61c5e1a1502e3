"""pandas DataFrames and GeoDataFrames. Neither library is imported: the caller has them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from jobs.errors import InputError
from jobs.instances.fixed_point import Scaled
from jobs.instances.formats.attributes import grid_of, grid_of_columns
from jobs.instances.formats.features import Layer, read_cells, read_layer
from jobs.instances.formats.table import SHAPES
from jobs.instances.instance import Instance, listed
from jobs.instances.source import File
from jobs.instances.tables.grid import cell_text
from jobs.instances.tables.records import GLOBE, LINKS, find_header
from jobs.instances.tables.roles import columns_for

_NAME, _POSITION = "DataFrame", "row position"
_CHECKED_CELLS, _FEW_ROWS = 100_000, 5


def holds_records(frame: Any) -> bool:
    """Whether it is a table to be read as a file is, and not a plain matrix of distances."""
    try:
        np.asarray(frame.head(100), float)
    except (TypeError, ValueError):
        return True
    if set(frame.columns) <= set(frame.index):
        return False
    headings = list(map(str, frame.columns))
    return (
        all(columns_for(role, headings, exact=True) for role in GLOBE)
        or ({"x", "y"} <= set(headings) and "z" not in headings)
        or {"easting", "northing"} <= set(map(str.lower, headings))
        or bool(find_header(grid_of(_NAME, _NAME, [headings]), [LINKS], {}))
    )


def doubts_about_matrix(frame: Any) -> tuple[str, ...]:
    """A warning if some rows or columns would be no distances in a file, as totals and coordinates are not.

    They stay in, since callers index the DataFrame by the positions in the result.
    """
    if {"X", "Y"} <= set(frame.columns) and "Z" not in frame.columns and len(frame) > _FEW_ROWS:
        return ("The columns X and Y are taken as distances to two sites. For points, name them x and y.",)
    if frame.size > _CHECKED_CELLS or not all(isinstance(label, str) for label in frame.columns):
        return ()
    rows = [["", *frame.columns], *([str(label), *row] for label, *row in frame.itertuples())]
    try:
        raw = read_cells(grid_of(_NAME, _NAME, rows), File(Path(_NAME), format="matrix", labels="both"))[1]
    except InputError:
        return ()
    kept = {*raw.client_ids}, {*raw.site_ids}
    axes = zip((frame.index, frame.columns), kept, strict=True)
    odd = dict.fromkeys(
        repr(label) for axis, ids in axes for label in axis if cell_text(str(label)) not in ids
    )
    advice = "Every row is taken as a client and every column as a site: drop those that are not."
    return (f"These do not look like distances: {listed(tuple(odd))}. {advice}",) if odd else ()


def from_records(frame: Any, decimals: int | None) -> Instance:
    """The IDs of points are their rows' positions, with the index as labels. Others are as in a file."""
    geometry = getattr(frame, "active_geometry_name", None)
    table = frame.drop(columns=geometry) if geometry else frame
    cells = table.astype(object).where(table.notna(), None)
    # The index is a column like any other if it has a name, as after `set_index`.
    columns = {name: frame.index.get_level_values(name).tolist() for name in frame.index.names if name}
    columns |= {heading: values.tolist() for heading, values in cells.items()}

    def read(columns: dict[Any, Any], source: File) -> Any:
        grid = grid_of_columns(_NAME, f"a {_NAME}", columns)
        if not geometry:
            return read_cells(grid, source)
        shapes = [shape.__geo_interface__ if shape else None for shape in frame.geometry]
        return read_layer(Layer(grid, shapes, frame.crs.to_string() if frame.crs else None), source)

    numbered = {_POSITION: range(len(frame))} | columns
    source = File(Path(_NAME))
    has_points = (
        frame.geom_type.str.contains("Point|Polygon").any() if geometry else _has_coordinates(columns)
    )
    if not has_points:
        return Scaled(read(columns, source)[1], decimals).in_memory(_NAME)
    raw = read(numbered, replace(source, columns=f"id={_POSITION}", format="points"))[1]
    clients, sites, existing = (tuple(map(int, ids)) for ids in (raw.client_ids, raw.site_ids, raw.existing))
    instance = Scaled(
        replace(raw, client_ids=clients, site_ids=sites, existing=existing), decimals
    ).in_memory(_NAME)
    labels = frame.index.tolist()
    return replace(
        instance,
        client_labels=tuple(labels[at] for at in clients),
        site_labels=tuple(labels[at] for at in sites),
    )


def _has_coordinates(columns: dict[Any, Any]) -> bool:
    found = find_header(grid_of(_NAME, _NAME, [map(str, columns)]), SHAPES, {})
    return found is not None and found[1] != LINKS
