"""TSPLIB files (Reinelt, 1991), with the distance functions of the TSPLIB 95 specification."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.formats.number_text import NumberText
from jobs.instances.geometry import Measure, central_angle, euclidean, measured, nearest_whole, offsets
from jobs.instances.limits import check_size
from jobs.instances.raw import Points, RawInstance, numbered, stored

_KEYWORD = re.compile(r"^[^\S\n]*(?:(\w+_SECTION|EOF)\b[^\S\n]*:?|([A-Z_]+)[^\S\n]*:(.*))", re.M | re.I)
_GEO_PI, _GEO_RADIUS = 3.141592, 6378.388


class _Metric(NamedTuple):
    axes: int
    measure: Measure
    rounding: Callable[[Points], Points]


def _degrees(points: Points) -> Points:
    """GEO's latitude and longitude in degrees.minutes, as longitude and latitude in degrees."""
    whole = np.trunc(points)
    return (whole + 5 * (points - whole) / 3)[:, ::-1]


def _geo(starts: Points, ends: Points) -> Points:
    return _GEO_RADIUS * central_angle(_GEO_PI * _degrees(starts) / 180, _GEO_PI * _degrees(ends) / 180)


def _att(starts: Points, ends: Points) -> Points:
    return np.sqrt(np.sum([offset**2 for offset in offsets(starts, ends)], axis=0) / 10)


def _manhattan(starts: Points, ends: Points) -> Points:
    return np.abs(list(offsets(starts, ends))).sum(axis=0)


def _maximum(starts: Points, ends: Points) -> Points:
    return np.abs(list(offsets(starts, ends))).max(axis=0)


def _next_whole(lengths: Points) -> Points:
    return np.floor(lengths + 1)


_METRICS = {
    "CEIL_2D": _Metric(2, euclidean, np.ceil),
    "ATT": _Metric(2, _att, np.ceil),
    "GEO": _Metric(2, _geo, _next_whole),
} | {
    f"{name}_{axes}D": _Metric(axes, measure, nearest_whole)
    for axes in (2, 3)
    for name, measure in {
        "EUC": euclidean,
        "MAN": _manhattan,
        "MAX": _maximum,
    }.items()
}

# Whether a triangle, read by rows, is the upper one, and whether it has the diagonal.
_TRIANGLES = {
    f"{side}{'_DIAG' * diagonal}_{order}": ((side == "UPPER") == (order == "ROW"), diagonal)
    for side in ("UPPER", "LOWER")
    for diagonal in (False, True)
    for order in ("ROW", "COL")
}


def is_tsplib(text: str) -> bool:
    return bool(re.search(r"^\s*(DIMENSION|EDGE_WEIGHT_TYPE)\s*:", text[: 2**14], re.M | re.I))


class _TsplibFile:
    """A file's `KEY: value` lines and its sections."""

    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.values: dict[str, str] = {}
        self.sections: dict[str, tuple[str, int]] = {}
        found = list(_KEYWORD.finditer(text))
        for keyword, end in zip(found, [*(later.start() for later in found[1:]), len(text)], strict=False):
            name = (keyword[1] or keyword[2]).upper()
            line = text.count("\n", 0, keyword.start()) + 1
            if name not in ("COMMENT", "EOF") and (name in self.values or name in self.sections):
                raise InputError(f"{path}, line {line}: {name} is given twice")
            if keyword[1]:
                self.sections[name] = text[keyword.end() : end], line
            else:
                self.values[name] = keyword[3].strip().upper()
        dimension = self.value("DIMENSION")
        if not dimension.isdecimal() or not int(dimension):
            raise InputError(f"{path}: DIMENSION must be a positive whole number, not {dimension!r}")
        self.n = int(dimension)

    def value(self, key: str, choices: list[str] | None = None) -> str:
        if key not in self.values:
            raise InputError(f"{self.path}: {key} is missing")
        if choices and self.values[key] not in choices:
            raise InputError(
                f"{self.path}: {key} is {self.values[key]!r}; supported are {', '.join(choices)}"
            )
        return self.values[key]

    def section(self, name: str, count: int) -> NumberText:
        if name not in self.sections:
            raise InputError(f"{self.path}: {name} is missing")
        listed = NumberText(self.path, *self.sections[name])
        expected = f"DIMENSION {self.n} calls for {count:,} numbers in {name}"
        if len(listed.numbers) < count:
            raise InputError(f"{self.path}: truncated: {expected}, and there are {len(listed.numbers):,}")
        if len(listed.numbers) > count:
            raise listed.error(count, f"{expected}, and there are more")
        return listed

    def points(self, name: str, axes: int) -> Points:
        """The coordinates, in the order of the nodes' numbers."""
        listed = self.section(name, self.n * (1 + axes))
        rows = listed.numbers.reshape(self.n, 1 + axes)
        unseen = set(range(1, self.n + 1))
        for row, node in enumerate(rows[:, 0].tolist()):
            if node not in unseen:
                raise listed.error(
                    row * (1 + axes), f"node {node:g} is repeated, or not one of 1 to {self.n}"
                )
            unseen.remove(node)
        return rows[rows[:, 0].argsort(), 1:]


def read_tsplib(path: Path, text: str, unrounded: bool) -> RawInstance:
    tsplib = _TsplibFile(path, text)
    kind = tsplib.value("EDGE_WEIGHT_TYPE", [*_METRICS, "EXPLICIT"])
    points = None
    if kind == "EXPLICIT":
        lengths, how = stored(_explicit(tsplib)), tsplib.value("EDGE_WEIGHT_FORMAT")
        if "DISPLAY_DATA_SECTION" in tsplib.sections:
            points = tsplib.points("DISPLAY_DATA_SECTION", 2)
    else:
        metric = _METRICS[kind]
        points = tsplib.points("NODE_COORD_SECTION", metric.axes)
        lengths = measured(metric.measure, points, points, None if unrounded else metric.rounding)
        how = "without TSPLIB's rounding" if unrounded else "rounded to whole numbers as TSPLIB specifies"
        points = _degrees(points) if kind == "GEO" else points[:, :2]
    ids = numbered(tsplib.n)
    note = f"Read {path.name} as TSPLIB: {tsplib.n:,} nodes, {kind}, {how}."
    raw = RawInstance(str(path), ids, ids, lengths, lengths, (note,))
    return replace(raw, client_points=points, site_points=points, geographic=kind == "GEO")


def _explicit(tsplib: _TsplibFile) -> NDArray[Any]:
    n, layout = tsplib.n, tsplib.value("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES])
    check_size(tsplib.path, n, n, 16 * n * n)
    if layout == "FULL_MATRIX":
        given = np.ones((n, n), bool)
    else:
        upper, diagonal = _TRIANGLES[layout]
        lower = np.tri(n, k=0 if diagonal else -1, dtype=bool)
        given = lower.T if upper else lower
    listed = tsplib.section("EDGE_WEIGHT_SECTION", int(given.sum()))
    for index in np.flatnonzero(listed.numbers < 0)[:1]:
        raise listed.error(index, f"the distance {listed.numbers[index]:g} is negative")
    matrix = np.zeros((n, n))
    matrix.T[given] = listed.numbers
    matrix[given] = listed.numbers
    np.fill_diagonal(matrix, 0)  # Asymmetric files put a huge number there, to keep tours off it.
    return matrix
