"""A layer of lines as a network. Lines join where they share a vertex, so a bridge joins nothing below it."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.attributes import cell
from jobs.instances.formats.crs import place
from jobs.instances.formats.network import located, read_network
from jobs.instances.geometry import euclidean, great_circle_km
from jobs.instances.raw import Points, RawInstance
from jobs.instances.source import File
from jobs.instances.tables.grid import Grid, Row
from jobs.instances.tables.numbers import Numbers
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.roles import parse_columns


def read_lines(grid: Grid, geometries: list[Any], crs: str | None, source: File) -> RawInstance:
    """The nodes are the ends and junctions, numbered from 1 in the order of the file."""
    header, *rows = grid.rows
    index: dict[tuple[float, float], int] = {}
    features = [
        [
            [index.setdefault((vertex[0], vertex[1]), len(index)) for vertex in line]
            for line in _lines(geometry)
        ]
        for geometry in geometries
    ]
    lines = [line for feature in features for line in feature]
    uses = Counter(vertex for line in lines for vertex in (line[0], *line, line[-1]))
    names = {vertex: str(at) for at, vertex in enumerate((v for v in range(len(index)) if uses[v] > 1), 1)}
    placed = place(grid.origin, np.array(list(index), float), crs)
    if not (np.abs(placed.points) <= ((360, 90) if placed.geographic else 1e100)).all():
        raise InputError(f"{grid.origin}: the coordinates do not fit their coordinate system")
    heading, totals = _chosen_lengths(grid, source)
    one_way = [at for at, text in enumerate(header.cells) if re.fullmatch("one.?way", text, re.IGNORECASE)]
    edges = [Row(header.number, ["from", "to", heading or "length", *(header.cells[at] for at in one_way)])]
    for at, (row, feature) in enumerate(zip(rows, features, strict=True)):
        along = [_distances_along(placed.points[line], placed.geographic) for line in feature]
        whole = sum(distances[-1] for distances in along)
        for line, distances in zip(feature, along, strict=True):
            for start, end in pairwise(step for step, vertex in enumerate(line) if vertex in names):
                length = distances[end] - distances[start]
                if heading:  # A line that is cut at a junction shares out its attribute by length.
                    length = totals[at] * (length / whole if whole else 1)
                cells = [names[line[start]], names[line[end]], cell(length), *map(row.cell, one_way)]
                edges.append(Row(row.number, cells))
    raw = read_network(replace(grid, rows=edges), source, None if one_way else False)
    raw = located(raw, {name: placed.points[vertex] for vertex, name in names.items()}, placed.geographic)
    raw = placed.describing(raw).noting("The nodes are where lines end or share a vertex, numbered from 1.")
    return raw if heading else replace(raw, unit=placed.unit)


def _lines(geometry: Any) -> Any:
    return [geometry["coordinates"]] if geometry["type"] == "LineString" else geometry["coordinates"]


def _distances_along(vertices: Points, geographic: bool) -> Points:
    measure = great_circle_km if geographic else euclidean
    steps = (
        measure(vertices[at : at + 1], vertices[at + 1 : at + 2]).item() for at in range(len(vertices) - 1)
    )
    return np.cumsum([0.0, *steps])


def _chosen_lengths(grid: Grid, source: File) -> tuple[str, Points]:
    """The attribute that the user chose in place of the lines' own lengths, if any, and its values."""
    header, *rows = grid.rows
    if not (chosen := parse_columns(source.columns).get("distance")):
        return "", np.empty(0)
    columns = [at for at, text in enumerate(header.cells) if text.casefold() == chosen.casefold()]
    if not columns:
        raise InputError(f"{grid.origin}: there is no attribute {chosen!r}, only {header.cells[:12]}")
    numbers = Numbers(replace(grid, rows=rows, header=header), columns[:1], source, Findings())
    numbers.refuse(np.isnan(numbers.values))
    numbers.refuse(numbers.values < 0, "the distance {} is negative".format)
    return chosen, numbers.values[:, 0]
