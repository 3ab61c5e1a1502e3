"""Recognising the formats that say what they are: GIS files, Parquet, JSON, GraphML, DIMACS and WKT."""

import re
from contextlib import suppress
from dataclasses import replace
from zipfile import BadZipFile, ZipFile

from jobs.errors import InputError
from jobs.instances.formats.attributes import grid_of
from jobs.instances.formats.dimacs import problem_line, read_dimacs
from jobs.instances.formats.features import read_cells
from jobs.instances.formats.graphml import read_graphml
from jobs.instances.formats.json_text import read_json
from jobs.instances.formats.layers import read_gis, read_parquet
from jobs.instances.formats.wkt import is_wkt
from jobs.instances.raw import RawInstance
from jobs.instances.source import File

ZIP = b"PK\x03\x04"
_GIS = {b"SQLite f": "GeoPackage", b"\x00\x00\x27\x0a": "shapefile", b"fgb\x03": "FlatGeobuf"}
_JSON = re.compile(r'[\s\x1e]*(\{\s*["}]|\[\s*[\[{\]])')


def read_binary(source: File, start: bytes, sheet_option: str) -> tuple[str, RawInstance] | None:
    """`start` is the file's first eight bytes. None if it is none of these formats."""
    if start.startswith(b"PAR1\x15") and source.sheet is None:
        return read_parquet(source)
    kind = next((kind for mark, kind in _GIS.items() if start.startswith(mark)), None)
    if start.startswith(ZIP):
        with suppress(BadZipFile), ZipFile(source.path) as archive:
            kind = "shapefile" if any(name.lower().endswith(".shp") for name in archive.namelist()) else None
    return read_gis(source, kind, sheet_option) if kind else None


def read_structured(source: File, text: str) -> tuple[str, RawInstance] | None:
    """None if the text is none of these formats."""
    path = source.path
    if _JSON.match(text):
        return read_json(source, text)
    if re.match(r"\s*<(\?xml|!--|graphml)", text):
        if not re.search(r"<(\w+:)?graphml\b", text[: 2**16]):
            raise InputError(f"{path}: this is XML, but not GraphML; save it as GeoJSON, a GeoPackage or CSV")
        return "links", read_graphml(source, text)
    if head := problem_line(text):
        return "links", read_dimacs(source, text, head)
    # One geometry to a line is no table: its spaces and commas separate nothing.
    if is_wkt(text[:200].lstrip().partition("\n")[0]) or re.match(
        r"\s*\w+\s*\n\s*(SRID|MULTI|POINT|LINE|POLY)", text
    ):
        lines = [line.strip() for line in text.split("\n")]
        filled = [line for line in lines if line]
        if all(line.endswith(")") for line in filled[1:]) and is_wkt(filled[-1]):
            grid = grid_of(str(path), f"{path.name} (WKT)", ([line] for line in lines), 1)
            return read_cells(replace(grid, rows=[row for row in grid.rows if row.end]), source)
    return None
