"""A layer of lines as a network. Lines join where they share a vertex, so a bridge joins nothing below it."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.crs import place
from jobs.instances.formats.network import located, read_network
from jobs.instances.geometry import euclidean, great_circle_km
from jobs.instances.raw import Points, RawInstance
from jobs.instances.source import File
from jobs.instances.tables.grid import Grid, cell_text
from jobs.instances.tables.numbers import Numbers
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.roles import columns_for, parse_columns
from jobs.instances.tables.rows import Row

_SEGMENTS = 64
"""Measured in one call. A measure gives all pairs, so more would waste more."""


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
    distance, reverse, one_way = (
        _attribute(grid, source, role) for role in ("distance", "reverse", "oneway")
    )
    costs = distance + reverse if distance else []
    totals = _costs(grid, source, costs)
    heading = header.cell(distance[0]) if distance else "length"
    edges = [
        Row(header.number, ["from", "to", heading, *["reverse"] * len(costs[1:]), *["oneway"] * len(one_way)])
    ]
    for at, (row, feature) in enumerate(zip(rows, features, strict=True)):
        along = [_distances_along(placed.points[line], placed.geographic) for line in feature]
        whole = sum(distances[-1] for distances in along)
        for line, distances in zip(feature, along, strict=True):
            for start, end in pairwise(step for step, vertex in enumerate(line) if vertex in names):
                lengths = [distances[end] - distances[start]]
                if costs:  # A line that is cut at a junction shares out its attributes by length.
                    lengths = np.where(
                        totals[at] < 0, -1, totals[at] * (lengths[0] / whole if whole else 1)
                    ).tolist()
                cells = [
                    names[line[start]],
                    names[line[end]],
                    *map(cell_text, lengths),
                    *map(row.cell, one_way),
                ]
                edges.append(Row(row.number, cells))
    raw = read_network(replace(grid, rows=edges), source, None if one_way or costs[1:] else False)
    if reverse and not distance and source.directed is None:
        raw = raw.warning(
            f"The attribute {header.cell(reverse[0])!r} was not used. To use it, name the forward one "
            "(--columns distance=NAME); to confirm that lines count by their length, set --no-directed."
        )
    raw = located(raw, {name: placed.points[vertex] for vertex, name in names.items()}, placed.geographic)
    raw = placed.describing(raw).noting("The nodes are where lines end or share a vertex, numbered from 1.")
    return raw if distance else replace(raw, unit=placed.unit)


def _lines(geometry: Any) -> Any:
    return [geometry["coordinates"]] if geometry["type"] == "LineString" else geometry["coordinates"]


def _distances_along(vertices: Points, geographic: bool) -> Points:
    measure = great_circle_km if geographic else euclidean
    runs = (vertices[at : at + _SEGMENTS + 1] for at in range(0, len(vertices) - 1, _SEGMENTS))
    return np.concatenate([[0.0], *(measure(run[:-1], run[1:]).diagonal() for run in runs)]).cumsum()


def _attribute(grid: Grid, source: File, role: str) -> list[int]:
    """The column for a role, if there is one. A `distance` replaces the lines' lengths only if chosen."""
    headings = grid.rows[0].cells
    if not (chosen := parse_columns(source.columns).get(role)):
        return [] if role == "distance" else columns_for(role, headings)[:1]
    columns = [at for at, text in enumerate(headings) if text.casefold() == chosen.casefold()]
    if not columns:
        raise InputError(f"{grid.origin}: there is no attribute {chosen!r}, only {headings[:12]}")
    return columns[:1]


def _costs(grid: Grid, source: File, columns: list[int]) -> Points:
    """Forward, and perhaps back. With both, a negative one closes that direction, as in pgRouting."""
    if not columns:
        return np.empty(0)
    header, *rows = grid.rows
    numbers = Numbers(replace(grid, rows=rows, header=header), columns, source, Findings())
    numbers.refuse(np.isnan(numbers.values))
    numbers.refuse((numbers.values < 0) & (len(columns) == 1), "the distance {} is negative".format)
    return numbers.values
