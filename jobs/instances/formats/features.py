"""Features: a table of attributes, with a point, a polygon or a line for each row."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.attributes import with_columns
from jobs.instances.formats.crs import place
from jobs.instances.formats.extras import require
from jobs.instances.formats.lines import read_lines
from jobs.instances.formats.table import SHAPES, read_table
from jobs.instances.formats.wkt import is_wkt, parse_wkt
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.grid import Grid, cell_text
from jobs.instances.tables.records import LINKS, MAX_TITLE_ROWS, find_header
from jobs.instances.tables.roles import parse_columns
from jobs.instances.tables.rows import Row

_HEADINGS = ["geometry x", "geometry y"]
_DIMENSIONS = {
    "Point": 0,
    "MultiPoint": 0,
    "LineString": 1,
    "MultiLineString": 1,
    "Polygon": 2,
    "MultiPolygon": 2,
}


class Layer(NamedTuple):
    attributes: Grid
    """A header, and a row for each feature unless there are no attributes at all."""
    geometries: list[Any]
    """As GeoJSON has them."""
    crs: str | None


def read_cells(grid: Grid, source: File) -> tuple[str, RawInstance]:
    """Read a table, by its column of WKT if it has one and no columns of coordinates or distances."""
    top = grid.rows[:MAX_TITLE_ROWS]
    found = next(((at, row) for at, row in enumerate(top) if any(map(is_wkt, row.cells))), None)
    if not found or find_header(grid, SHAPES, parse_columns(source.columns)):
        return read_table(grid, source)
    start, column = found[0], next(at for at, text in enumerate(found[1].cells) if is_wkt(text))
    # A row with no geometry may come before the first with one, so the header is the first that names it.
    header = next((row for row in reversed(top[:start]) if row.cell(column)), None)
    rows = grid.rows[top.index(header) + 1 if header else start :]
    header = header or Row(0, [f"column {at + 1}" for at in range(len(rows[0].cells))])
    geometries, systems = zip(*(parse_wkt(grid, row, column) for row in rows), strict=True)
    if len(set(systems)) > 1:
        raise InputError(f"{grid.origin}: the geometries have different SRIDs")
    others = [at for at in range(len(header.cells)) if at != column]
    attributes = [Row(row.number, [row.cell(at) for at in others]) for row in (header, *rows)]
    return read_layer(Layer(replace(grid, rows=attributes), list(geometries), systems[0]), source)


def read_layer(layer: Layer, source: File) -> tuple[str, RawInstance]:
    """Points and polygons are places, and lines are a network."""
    grid, chosen = layer.attributes, parse_columns(source.columns)
    if not layer.geometries:
        raise InputError(f"{grid.origin}: there are no features")
    if len(grid.rows) == 1:
        grid = replace(grid, rows=[*grid.rows, *(Row(at + 1, []) for at in range(len(layer.geometries)))])
    by_attributes = {chosen[role] for role in chosen.keys() & {"x", "y", "lon", "lat", "from", "to"}}
    has_links = find_header(replace(grid, rows=grid.rows[:1]), [LINKS], chosen) and source.format != "points"
    if by_attributes - set(_HEADINGS) or has_links or not any(layer.geometries):
        kind, raw = read_table(grid, source)
        if not (by_attributes or source.format) and any(g and g["type"] == "Point" for g in layer.geometries):
            advice = "If the points are the places, set `format` (--format points)."
            raw = raw.warning(f"The attributes were read as distances, and the points left out. {advice}")
        return kind, raw
    features = list(zip(grid.rows[1:], layer.geometries, strict=True))
    dimensions = {_dimension(grid, row, geometry) for row, geometry in features}
    if 1 in dimensions and (len(dimensions) > 1 or source.format == "points"):
        raise InputError(
            f"{grid.origin}: it has lines among its places; keep only the lines, or only the rest"
        )
    if 1 in dimensions:
        return "links", read_lines(grid, layer.geometries, layer.crs, source)
    points = np.array([_point(grid, row, geometry) for row, geometry in features])
    placed = place(grid.origin, points, layer.crs)
    if not by_attributes:
        roles = ("lon", "lat") if placed.geographic else ("x", "y")
        source, points = with_columns(source, dict(zip(roles, _HEADINGS, strict=True))), placed.points
    added = [_HEADINGS, *([cell_text(x), cell_text(y)] for x, y in points.tolist())]
    rows = [Row(row.number, row.cells + cells) for row, cells in zip(grid.rows, added, strict=True)]
    kind, raw = read_table(replace(grid, rows=rows), replace(source, format="points"))
    if 2 in dimensions:
        raw = raw.noting("Each polygon stands at its centroid.")
    return kind, raw if by_attributes else replace(placed.describing(raw), unit=placed.unit)


def _dimension(grid: Grid, row: Row, geometry: Any) -> int:
    if geometry and geometry["type"] not in _DIMENSIONS:
        raise grid.error(row, None, f"a {geometry['type']!r} is not a point, a polygon or a line")
    if not geometry or not geometry["coordinates"]:
        raise grid.error(row, None, "the feature has no geometry")
    return _DIMENSIONS[geometry["type"]]


def _point(grid: Grid, row: Row, geometry: Any) -> tuple[float, float]:
    position = geometry["coordinates"]
    if geometry["type"] == "MultiPoint":
        if len(position) > 1:
            raise grid.error(
                row, None, f"the feature has {len(position)} points; split it into single points"
            )
        position = position[0]
    elif geometry["type"] != "Point":
        position = require("shapely.geometry", grid.origin).shape(geometry).centroid.coords[0]
    return float(position[0]), float(position[1])
