"""GeoPackages, shapefiles and FlatGeobuf, which GDAL reads, and Parquet, which Arrow reads."""

import json
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from jobs.errors import InputError
from jobs.instances.formats.attributes import grid_of_columns
from jobs.instances.formats.extras import require
from jobs.instances.formats.features import Layer, read_cells, read_layer
from jobs.instances.limits import check_memory
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.sheets import chosen_name, only_name

_BYTES_PER_CELL = 120


def read_gis(source: File, kind: str, sheet_option: str) -> tuple[str, RawInstance]:
    path = source.path
    pyogrio = require("pyogrio", path)
    with _reading(source, kind):
        layers = [(str(name), shape) for name, shape in pyogrio.list_layers(path.resolve())]
        name = _choose_layer(source, layers, sheet_option)
        about = pyogrio.read_info(path.resolve(), layer=name)
        check_memory(
            f"{path}: its features", _BYTES_PER_CELL * about["features"] * (len(about["fields"]) + 8)
        )
        about, _, shapes, fields = pyogrio.raw.read(path.resolve(), layer=name, encoding=source.encoding)
        columns = {heading: values.tolist() for heading, values in zip(about["fields"], fields, strict=True)}
        geometries = None if shapes is None else _from_wkb(path, shapes)
    origin = f"{path}, layer {name!r}" if len(layers) > 1 else str(path)
    grid = grid_of_columns(origin, f"{path.name} ({kind}, layer {name!r})", columns)
    return (
        read_cells(grid, source)
        if geometries is None
        else read_layer(Layer(grid, geometries, about["crs"]), source)
    )


def _choose_layer(source: File, layers: list[tuple[str, str | None]], option: str) -> str:
    """The one that the user chose, or else the only one with geometries."""
    names = [name for name, _ in layers]
    if source.sheet is not None:
        return chosen_name(source.path, "layer", names, source.sheet)
    return only_name(source.path, "layer", [name for name, shape in layers if shape] or names, option)


def read_parquet(source: File) -> tuple[str, RawInstance]:
    path = source.path
    parquet = require("pyarrow.parquet", path)
    with _reading(source, "Parquet"), parquet.ParquetFile(path) as file:
        check_memory(
            f"{path}: its cells", _BYTES_PER_CELL * file.metadata.num_rows * file.metadata.num_columns
        )
        notes = file.schema_arrow.metadata or {}
        columns = file.read(use_threads=False).to_pydict()
        # pandas stores its index last, and a matrix needs it first.
        index = [
            name
            for name in json.loads(notes.get(b"pandas", "{}")).get("index_columns", [])
            if isinstance(name, str)
        ]
        columns = {"" if name == "__index_level_0__" else name: columns.pop(name) for name in index} | columns
        if geo := json.loads(notes.get(b"geo", "{}")):
            shapes = {name: columns.pop(name) for name in geo["columns"]}
            geometries = _from_wkb(path, shapes[geo["primary_column"]])
            crs = geo["columns"][geo["primary_column"]].get("crs", "OGC:CRS84")
    grid = grid_of_columns(str(path), f"{path.name} (Parquet)", columns)
    if not geo:
        return read_cells(grid, source)
    return read_layer(Layer(grid, geometries, json.dumps(crs) if isinstance(crs, dict) else crs), source)


def _from_wkb(origin: object, shapes: Any) -> list[Any]:
    return [
        shape.__geo_interface__ if shape else None for shape in require("shapely", origin).from_wkb(shapes)
    ]


@contextmanager
def _reading(source: File, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # About heights and measures, which are not read.
            yield
    except InputError:
        raise
    except Exception as error:  # GDAL, GEOS and Arrow each have their own, and pass on others.
        raise InputError(f"{source.path}: not a readable {kind} file ({error})") from None
