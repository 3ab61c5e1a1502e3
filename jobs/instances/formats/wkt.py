"""Geometries as well-known text, with or without PostGIS's `SRID=n;` in front."""

import re
from typing import Any

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.extras import require
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.rows import Row

_START = re.compile(
    r"(?:SRID=(\d+);\s*)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)\s*Z?M?\s*)(?=\([\s(]*[-+.\d]+\S*\s)", re.I
)


def is_wkt(text: str) -> bool:
    return bool(_START.match(text))


def parse_wkt(grid: Grid, row: Row, column: int) -> tuple[Any, str | None]:
    """A cell's geometry as GeoJSON has it, and its coordinate system. Points need no library."""
    text = row.cell(column)

    def wrong() -> InputError:
        cause = f"{text[:40]!r} is not a WKT geometry" if text else "there is no geometry"
        return grid.error(row, column, cause)

    if not (start := _START.match(text)):
        raise wrong()
    crs = f"EPSG:{start[1]}" if start[1] and int(start[1]) else None
    if start[2].upper().startswith("POINT"):
        try:
            position = np.array(text[start.end() + 1 : -1].split(), float)
        except ValueError:
            raise wrong() from None
        if not (text.endswith(")") and 2 <= len(position) <= 4):
            raise wrong()
        return {"type": "Point", "coordinates": position.tolist()}, crs
    geometry = require("shapely", grid.origin).from_wkt(text[start.start(2) :], on_invalid="ignore")
    if geometry is None:
        raise wrong()
    return geometry.__geo_interface__, crs
