"""Rows and columns that are not places: footers, totals and averages."""

import re
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from jobs.instances.tables.grid import Grid
from jobs.instances.tables.numbers import Floats
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.rows import Row, cell_blocks
from jobs.instances.tables.spelling import is_number, rough_value

EDGE = 6
"""Extra rows and columns are looked for this far from either end of a matrix."""
_SAMPLE = 200
_SUMMARIES: dict[str, Callable[..., Any]] = {
    "sum": np.nansum,
    "mean": np.nanmean,
    "minimum": np.nanmin,
    "maximum": np.nanmax,
    "median": np.nanmedian,
    "range": lambda lines, axis: np.nanmax(lines, axis) - np.nanmin(lines, axis),
    "least nonzero": lambda lines, axis: np.nanmin(np.where(lines > 0, lines, np.nan), axis),
    "mean of the nonzero": lambda lines, axis: np.nanmean(np.where(lines > 0, lines, np.nan), axis),
    "standard deviation": lambda lines, axis: np.nanstd(lines, axis, ddof=1),
}


def without_footer(grid: Grid, findings: Findings) -> Grid:
    """Without the lines of prose below the table."""
    rows = grid.rows
    width = max(row.end for row in rows[:50])
    end = len(rows)
    while end > 2 and _is_remark(rows[end - 1], width, grid):
        end -= 1
    for start in range(end, len(rows)):
        text = " ".join(filter(None, rows[start].cells))
        set_off = rows[start].number > rows[start - 1].number + 1 or re.search(r":|^[*#©(]", text)
        if set_off or len(text.split()) > 2:
            report = findings.notes if set_off else findings.warnings
            report.append(f"Left out the footer from row {rows[start].number} on: {text[:60]!r}.")
            return replace(grid, rows=rows[:start])
    return grid


def _is_remark(row: Row, width: int, grid: Grid) -> bool:
    first, *others = filter(None, row.cells)
    if is_number(first) or any(first in earlier.cells for earlier in grid.rows[:50] if earlier is not row):
        return False
    if grid.separator == " " or first.endswith(":") or ": " in first:
        return 2 * sum(map(is_number, others)) < width - 1 and (row.end != width or grid.separator == " ")
    return not others and width > 1


def is_total(row: Row, others: Sequence[Row]) -> bool:
    """Whether a record's numbers are the sums of their columns, and too large to be so by chance."""
    numbers = {at: rough_value(cell) for at, cell in enumerate(row.cells) if is_number(cell)}
    for at, value in numbers.items() if len(others) > 3 else ():
        some = (*others[:50], *others[-50:])
        if not abs(value) > min(len(others) / 4, 50) * np.mean(
            [abs(rough_value(each.cell(at))) for each in some]
        ):
            continue
        cells = Counter(cell.strip() for block in cell_blocks(others, [at]) for cell in block)
        column = np.array(list(map(rough_value, cells)))
        total = column @ list(cells.values())
        if abs(value) > 2 * np.abs(column).max() and np.isclose(total, value, rtol=1e-4):
            return True
    return False


def summaries(lines: Floats, places: set[int]) -> dict[int, str]:
    """The first and last lines that are the sum, mean or the like of the others, with which they are.

    `places` are lines that are known to be places.
    """
    lines = lines[:, : _SAMPLE if len(lines) < _SAMPLE else 16]
    lines = np.where(np.isfinite(lines) & (lines >= 0), lines, np.nan)
    count = len(lines)
    for size in range(min(EDGE, count - 2), 0, -1):
        for outer, inner in ((range(count - size, count), lines[:-size]), (range(size), lines[size:])):
            if places.isdisjoint(outer) and _summary(lines[outer[0]], inner):
                found = {at: name for at in outer if (name := _summary(lines[at], inner))}
                if len(found) == size:
                    return found
    return {}


def _summary(line: Floats, others: Floats) -> str | None:
    # The last entries may be where summary rows and columns meet, which follow no rule.
    compared = slice(max(6, len(line) - 3))
    line, others = line[compared], others[:, compared]
    known = np.isfinite(line)
    if len(np.unique(line[known])) < 3 or (others == line).all(axis=1).any():
        return None
    step = next(
        (10.0**-digits for digits in range(7) if np.allclose(line[known], line[known].round(digits), 0)), 0
    )
    with warnings.catch_warnings(action="ignore"):  # About lines with no number.
        for name, summarise in _SUMMARIES.items():
            error = np.abs(summarise(others, axis=0) - line)[known]
            # A short line of whole numbers is near a mean, or equal to a median, by chance.
            needed = 4 if step < 1 or (name == "maximum" and line[known].max() > 20) else 6
            telling = name == "sum" or (len(others) > 2 and known.sum() >= needed)
            slack = step * (0.51 if "mean" in name or "dev" in name or name == "median" else 0) + 1e-6
            if telling and (error <= slack + (name == "sum") * 1e-3 * line[known]).all():
                return name
    return None
