"""pandas DataFrames and GeoDataFrames. Neither library is imported: the caller has them."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from jobs.instances.fixed_point import Scaled
from jobs.instances.formats.attributes import grid_of, grid_of_columns
from jobs.instances.formats.features import Layer, read_cells, read_layer
from jobs.instances.formats.table import SHAPES
from jobs.instances.instance import Instance
from jobs.instances.source import File
from jobs.instances.tables.records import GLOBE, LINKS, find_header
from jobs.instances.tables.roles import columns_for

_NAME, _POSITION = "DataFrame", "row position"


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
        or set(headings) - {"id"} == {"x", "y"}
        or bool(find_header(grid_of(_NAME, _NAME, [headings]), [LINKS], {}))
    )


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
