"""What a table holds when its headings do not say: points, links or a matrix, by the form of its columns."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from jobs.instances.tables.grid import Grid
from jobs.instances.tables.numbers import Floats
from jobs.instances.tables.places import detours, digits
from jobs.instances.tables.readings import DECISIVE, HINT, STRONG, USUAL, Findings, Reading, choose
from jobs.instances.tables.records import (
    GLOBE,
    LINKS,
    MAX_TITLE_ROWS,
    PLANE,
    Records,
    Shape,
    body,
    title_note,
)
from jobs.instances.tables.roles import columns_for
from jobs.instances.tables.rows import Row
from jobs.instances.tables.spelling import is_missing, is_number, rough_value
from jobs.instances.tables.units import unit_in

_Roles: TypeAlias = tuple[Shape, tuple[int, ...]] | None
"""The shape and its columns, or None for a matrix."""
_SAMPLE_ROWS, _MAX_COLUMNS, _MIN_ROWS = 500, 40, 5


class _Column(NamedTuple):
    at: int
    heading: str
    cells: list[str]
    values: Floats
    """Of the cells that are not missing, if all these are numbers; otherwise empty."""

    @property
    def fractional(self) -> bool:
        return bool((self.values[np.isfinite(self.values)] % 1).any())

    @property
    def complete(self) -> bool:
        return len(self.values) == len(self.cells) and bool(np.isfinite(self.values).all())


def find_records(grid: Grid, findings: Findings) -> Records | None:
    """The table as points or links, or None if it is a matrix."""
    width = max(row.end for row in grid.rows[-5:])
    start = next((at for at, row in enumerate(grid.rows[:MAX_TITLE_ROWS]) if row.end >= width), 0)
    header = None if any(map(is_number, grid.rows[start].cells)) else grid.rows[start]
    rows = grid.rows[start + bool(header) :]
    if len(rows) < _MIN_ROWS or width > _MAX_COLUMNS:
        return None
    columns = [_column(at, header, rows[:_SAMPLE_ROWS]) for at in range(width)]
    columns = [column for column in columns if any(column.cells)]
    readings = [_as_matrix(columns), *_as_links(columns), *_as_points(columns)]
    if not (roles := choose(grid.origin, "the table", readings, findings)):
        return None
    findings.notes.extend(title_note(grid, start))
    shape, chosen = roles
    return Records(body(grid, header, rows, findings), shape, dict(zip(shape, chosen, strict=True)), {})


def _column(at: int, header: Row | None, rows: Sequence[Row]) -> _Column:
    cells = [row.cell(at) for row in rows]
    filled = [cell for cell in cells if not is_missing(cell)]
    values = [rough_value(cell) for cell in filled] if all(map(is_number, filled)) else []
    return _Column(at, header.cell(at) if header else "", cells, np.array(values, float))


def _reading(
    name: str, shape: Shape, columns: tuple[_Column, ...], evidence: dict[str, int]
) -> Reading[_Roles]:
    roles = ",".join(f"{role}={column.at + 1}" for role, column in zip(shape, columns, strict=True))
    return Reading((shape, tuple(column.at for column in columns)), name, f"--columns {roles}", evidence)


def _as_matrix(columns: list[_Column]) -> Reading[_Roles]:
    side, numeric = columns[0], [column for column in columns if len(column.values)]
    headings = [column.heading for column in numeric if column is not side]
    diagonal = [column.cells[at : at + 1] for at, column in enumerate(numeric[-len(side.cells) :])]
    square = len(diagonal) == len(side.cells) and all(rough_value(cell) == 0 for (cell,) in diagonal)
    spread = sum(bool(0 <= column.values.min() < column.values.max() / 2) for column in numeric)
    sizes = [np.median(column.values) for column in numeric]
    alike = sum(bool(np.median(sizes) / 3 <= size <= 3 * np.median(sizes)) for size in sizes)
    stems = {re.sub(r"\d+$|\b[A-Z]$", "#", heading) for heading in headings}
    repeats = not len(side.values) and len(set(side.cells)) < len(side.cells) - 1
    evidence = {
        "": USUAL * (not repeats),
        "rows and columns name the same places": DECISIVE * (square or len({*headings} & {*side.cells}) > 1),
        "the corner is that of a matrix": USUAL
        * bool(any(headings) and (not side.heading or "/" in side.heading or unit_in(side.heading))),
        "many columns have numbers of one size": STRONG
        * (alike >= 4 and (spread >= 4 or alike >= 6) and not repeats),
        "the headings are a series": USUAL * (len(stems) == 1 and "#" in "".join(stems)),
    }
    return Reading(None, "a matrix of distances", "--format matrix", evidence)


def _as_links(columns: list[_Column]) -> list[Reading[_Roles]]:
    for start, end in pairwise(columns[:4]):
        if start.fractional or end.fractional or not all(start.cells + end.cells):
            continue
        starts, ends, count = set(start.cells), set(end.cells), len(start.cells)
        links = set(zip(start.cells, end.cells, strict=True))
        if len(links) < 0.8 * count or len(starts | ends) > count + 1:
            continue
        worded = not len(start.values) and not len(end.values)
        shared = len(starts & ends) >= 0.5 * min(len(starts), len(ends))
        crossed = count >= 0.6 * len(starts) * len(ends) and max(len(starts), len(ends)) <= count / 2
        loops = sum(first == second for first, second in links)
        if not (crossed or (shared and (worded or not loops))):
            continue
        lengths = [column for column in columns if column.at > end.at and len(column.values)]
        headed = columns_for("distance", [column.heading for column in lengths])
        if not worded and len(lengths) > 2 and not headed and not any(each.fractional for each in lengths):
            continue
        return [
            _reading(
                f"edges or pairs with their distance in column {length.at + 1}",
                LINKS,
                (start, end, length),
                {
                    "two columns repeat the same IDs": USUAL if count > 8 or worded else HINT,
                    "they are no distances": STRONG * (worded or any(each.fractional for each in lengths)),
                    "its heading says so": USUAL * (at in headed),
                },
            )
            for at, length in enumerate(lengths)
            if len(set(length.cells)) > 2 or len(lengths) == 1
        ]
    return []


def _as_points(columns: list[_Column]) -> list[Reading[_Roles]]:
    numeric = [column for column in columns if len(column.values) and (np.diff(column.values) != 1).any()]
    if len(fine := [column for column in numeric if digits(column.values) >= 4]) == 2:
        numeric = fine
    readings = []
    for first, second in pairwise(numeric):
        if not (first.complete and second.complete):
            continue
        a, b = first.values, second.values
        bunched = [bool(np.ptp(values) < 0.5 * np.abs(values).max()) for values in (a, b)]
        negative = len(np.unique(np.concatenate([a[a < 0], b[b < 0]]))) > 2
        orders = [
            pair for pair in ((first, second), (second, first)) if in_degrees(pair[0].values, pair[1].values)
        ]
        if orders and min(digits(a), digits(b)) >= 3 and (negative or (any(bunched) and _apart(a, b))):
            evidence = {"two columns look like degrees": STRONG + HINT * (digits(a) >= 4) + USUAL * negative}
            readings += [
                _reading(f"points with the latitude in column {lat.at + 1}", GLOBE, (lon, lat), evidence)
                for lon, lat in orders
            ]
        elif not readings:
            few = len(columns) <= 5 and len(numeric) <= 3 and len(a) >= 8
            evidence = {
                "some numbers are negative": USUAL * negative,
                "no place is near what would be two sites": USUAL
                * (all(bunched) and not negative and len(a) >= 8),
                "as distances they break the triangle inequality": HINT
                * bool(few and not negative and not all(bunched) and detours(a, b[:, None])[0] > 1.3),
            }
            if any(evidence.values()):
                readings.append(_reading("points in the plane", PLANE, (first, second), evidence))
    return readings


def _apart(a: Floats, b: Floats) -> bool:
    return bool(a.min() > b.max() or b.min() > a.max() or max(np.ptp(a), np.ptp(b)) < 0.1 * a.min())


def in_degrees(longitudes: Floats, latitudes: Floats) -> bool:
    return bool(np.abs(longitudes).max() <= 180 and np.abs(latitudes).max() <= 90)
