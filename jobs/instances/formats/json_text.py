"""JSON: GeoJSON, a router's reply, or a plain table."""

import json
from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from jobs.errors import InputError
from jobs.instances.arrays import array_raw
from jobs.instances.formats.attributes import columns_of, grid_of, grid_of_columns
from jobs.instances.formats.features import Layer, read_cells, read_layer
from jobs.instances.formats.routers import parse_reply, read_reply
from jobs.instances.formats.table import SHAPES
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.records import find_header
from kernels.model import MAX_DISTANCE

_OF_ODD_STRUCTURE = (TypeError, LookupError, AttributeError, ValueError, OverflowError)


def read_json(source: File, text: str) -> tuple[str, RawInstance]:
    origin, name = str(source.path), source.path.name
    data = _parse(origin, text)
    try:
        if layer := _geojson(origin, name, data):
            return read_layer(layer, source)
        if reply := parse_reply(origin, data):
            return "links", read_reply(reply, source)
        data = _unwrapped(data)
        if _is_matrix(data) and not (source.format or source.columns or source.labels):
            values = np.array(data, float)  # null becomes NaN
            if not (source.no_route or (values < 0).any() or (values > MAX_DISTANCE).any()):
                values[np.isnan(values)] = inf
                note = f"Read {name} as a JSON distance matrix; IDs count from 1."
                return "array", array_raw(origin, values, note)
            source = replace(source, format="matrix", labels="none")  # Its reader knows the no-route codes.
        grid = _table(origin, f"{name} (JSON)", data)
    except InputError:
        raise
    except _OF_ODD_STRUCTURE as error:
        raise InputError(
            f"{origin}: this JSON is not GeoJSON, a router's table or a list of rows, or is an incomplete "
            f"one ({type(error).__name__}: {error})"
        ) from None
    return read_cells(grid, source)


def _parse(origin: str, text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            lines = [line for line in text.replace("\x1e", "").split("\n") if line.strip()]
            if error.msg != "Extra data" or not all(line.rstrip().endswith(("}", "]")) for line in lines):
                raise
            return [json.loads(line) for line in lines]  # JSON Lines.
    except (ValueError, RecursionError) as error:
        raise InputError(f"{origin}: not valid JSON; it may be truncated ({error})") from None


def _geojson(origin: str, name: str, data: Any) -> Layer | None:
    """Its coordinates are WGS 84, unless it names another system as files did before RFC 7946."""
    whole = data if isinstance(data, dict) else {"features": data}
    features = [whole] if whole.get("type") == "Feature" else whole.get("features")
    first = features[0] if features else {}
    if whole.get("type") != "FeatureCollection" and not (
        isinstance(first, dict) and first.get("type") == "Feature"
    ):
        return None
    columns = columns_of([feature.get("properties") or {} for feature in features or []])
    geometries = [feature.get("geometry") for feature in features or []]
    if "id" in first and not any(heading.lower() in ("id", "name") for heading in columns):
        columns["id"] = [feature.get("id") for feature in features or []]
    named = (whole.get("crs") or {}).get("properties", {})
    crs = named.get("name") or (f"EPSG:{named['code']}" if "code" in named else "OGC:CRS84")
    return Layer(grid_of_columns(origin, f"{name} (GeoJSON)", columns), geometries, crs)


def _unwrapped(data: Any) -> Any:
    """The table inside an object, as in {"distance_matrix": [...], "depot": 0}."""
    if not isinstance(data, dict):
        return data
    if data.keys() == {"columns", "index", "data"}:  # pandas' `split`
        rows = zip(data["index"], data["data"], strict=True)
        return [["", *map(str, data["columns"])], *([str(label), *row] for label, row in rows)]
    if len(data) == 1:
        return _unwrapped(*data.values())
    lists = [value for value in data.values() if isinstance(value, list)]
    # Beside another list, which may hold the names or the candidates, the table is not the whole input.
    is_table = len(lists) == 1 and all(isinstance(row, list | dict) for row in lists[0])
    return lists[0] if is_table else data


def _is_matrix(data: Any) -> bool:
    """Whether these are rows of numbers, and not the two or three columns of points or edges."""
    if not isinstance(data, list) or not all(isinstance(row, list) for row in data):
        return False
    narrow = len(data[0]) in (2, 3) and len(data) > len(data[0])
    return not narrow and not any(isinstance(value, str) for row in data for value in row)


def _table(origin: str, title: str, data: Any) -> Grid:
    """Rows, records, columns, or {origin: {destination: distance}}."""
    parts = list(data.values()) if isinstance(data, dict) else data
    if all(isinstance(part, dict) for part in parts):
        names = {"": list(data)} if isinstance(data, dict) else {}
        keys = list(parts[0])
        is_indexed = keys == list(map(str, range(len(keys)))) and all(list(part) == keys for part in parts)
        if names and is_indexed and find_header(grid_of(origin, title, [data]), SHAPES, {}):
            # pandas' default: {heading: {row number: value}}
            return grid_of_columns(origin, title, {key: list(part.values()) for key, part in data.items()})
        return grid_of_columns(origin, title, names | columns_of(parts))
    if not all(isinstance(part, list) for part in parts):
        raise TypeError("expected only lists or only objects")
    return grid_of_columns(origin, title, data) if isinstance(data, dict) else grid_of(origin, title, data, 1)
