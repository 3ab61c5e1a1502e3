"""Where in a table a matrix lies: below any title, between any columns of remarks, with or without IDs."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from jobs.errors import InputError
from jobs.instances.source import Labels
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.records import MAX_TITLE_ROWS
from jobs.instances.tables.roles import columns_for
from jobs.instances.tables.rows import Row, cell_blocks, sample
from jobs.instances.tables.spelling import is_missing, is_number, rough_value
from jobs.instances.tables.units import unit_in

_NOT_A_SITE = re.compile(r"population|pop|demand|weight|households|notes?|remarks?|comments?", re.IGNORECASE)
# Too short for a code such as 360610001.01.
_FRACTION = re.compile(r"(0|[1-9]\d{0,4})[.,]\d*[1-9]")
_WITH_UNIT = re.compile(r"[\d.,:]+ ?(k?m|mi|miles|min|mins|s|h)?", re.IGNORECASE)
_ZERO = re.compile(r"0([.,]0*)?(e.0+)?", re.IGNORECASE)


class Layout(NamedTuple):
    title_rows: int
    top: Row
    below: Sequence[Row]
    columns: list[int]
    """Those of the matrix. If the rows have IDs, their column is first."""
    ignored: list[int]


def find_layout(whole: Grid) -> Layout:
    grid = replace(whole, rows=sample(whole.rows))
    span = _span(grid)
    title_rows = next((at for at in range(len(grid.rows[:MAX_TITLE_ROWS])) if _starts(grid, at, span)), 0)
    top, *below = grid.rows[title_rows:]
    if _lacks_corner(top, below, span):
        top = Row(top.number, ["", *top.cells])
    columns, ignored, worded = [], [], []
    down = {row.cell(span.start) for row in below if _is_label(row.cell(span.start))}
    for column in range(span.start, max(row.end for row in (top, *below))):
        heading, cells = top.cell(column), (row.cell(column) for row in below)
        if _NOT_A_SITE.fullmatch(heading):
            ignored.append(column)
        elif below and _is_text_column(top, below, column):
            worded.append(column)
        elif (column in span and (heading or any(cells))) or (heading and heading in down):
            columns.append(column)
        elif filled := [row for row in (*below, top) if row.cell(column)]:
            if filled[0] is top and _is_label(heading):
                raise replace(grid, header=top).error(below[0] if below else top, column, "the cell is empty")
            raise grid.error(
                filled[0], column, f"this row goes on, where the others end at column {span.stop}"
            )
    names = _name_column(top, worded, columns)
    ignored += [column for column in worded if column not in names]
    return Layout(title_rows, top, whole.rows[title_rows + 1 :], names + columns, sorted(ignored))


def _span(grid: Grid) -> range:
    """The columns that most rows fill, by the last rows, where no title is."""
    rows = grid.rows[-MAX_TITLE_ROWS:]
    rows = [row for row in rows if any(map(is_number, row.cells))] or rows
    ends = Counter(row.end for row in rows)
    right = max(ends, key=lambda end: (ends[end], end))
    # Where last cells are blank, rows end early, and then the header tells the width.
    heads = (row for row in grid.rows[:MAX_TITLE_ROWS] if not any(map(is_number, row.cells)))
    right = max([right, *(row.end for row in heads if row.end in ends)])
    left = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows if row.end == right)
    return range(left, right)


def _starts(grid: Grid, index: int, span: range) -> bool:
    """Whether a row is no title: it is as wide as the matrix, or has a fair share of numbers."""
    row, later = grid.rows[index], grid.rows[index + 1 :]
    used = [at for at in span if any(other.cell(at) for other in later)] or list(span)
    full = all(row.cell(at) for at in used[1:] or used)
    starts_triangle = _ZERO.fullmatch(row.cells[row.end - 1]) and later and later[0].end == row.end + 1
    return (
        full
        or bool(starts_triangle)
        or 2 * sum(is_number(row.cell(at)) for at in used) >= len(used)
        or _lacks_corner(row, later, span)
    )


def _lacks_corner(row: Row, below: Sequence[Row], span: range) -> bool:
    """R and hand-aligned text leave out the corner, so that the header is one short."""
    one_short = (
        len(span) > 2 and row.end == span.stop - 1 and all(_is_label(row.cell(at)) for at in span[:-1])
    )
    names_side = bool(columns_for("id", [row.cell(span.start)], exact=True))
    return one_short and not names_side and bool(below) and _is_named_row(below[0], span)


def _is_named_row(row: Row, span: range) -> bool:
    return _is_label(row.cell(span.start)) and all(is_number(row.cell(at)) for at in span[1:])


def _is_text_column(top: Row, below: list[Row], column: int) -> bool:
    """Whether it has IDs, or words and no numbers. With a unit in each cell it is faulty distances."""
    heading = top.cell(column)
    rows = below if _is_label(heading) else [top, *below]
    if heading and _names_rows(heading) and _are_labels([row.cell(column) for row in below]):
        return True
    if any(is_number(row.cell(column)) or _WITH_UNIT.fullmatch(row.cell(column)) for row in rows):
        return False
    return any(_is_label(row.cell(column)) for row in rows)


def _name_column(top: Row, worded: list[int], numeric: list[int]) -> list[int]:
    """The column of text that has the rows' IDs, if one has: the first of all, or one headed so."""
    if worded and (not numeric or worded[0] < numeric[0]):
        return worded[:1]
    if numeric and _names_rows(top.cell(numeric[0])):
        return []
    return [column for column in worded if _names_rows(top.cell(column))][:1]


def _names_rows(heading: str) -> bool:
    """Whether a heading is that of a column of IDs: empty, or like `client` or `from/to`."""
    like_id = bool(columns_for("id", [heading])) and not heading[-1].isdigit()
    return not heading or like_id or bool(re.search(r"\w\s*[/\\]\s*\w\w", heading))


def _is_label(cell: str) -> bool:
    """Whether a cell can only be an ID: text, or digits after a leading zero."""
    return bool(re.match(r"0\d", cell)) or not (is_number(cell) or is_missing(cell))


def find_labels(origin: str, layout: Layout) -> Labels:
    """Whether the first row and the first column are IDs."""
    _, top, below, columns, _ = layout
    corner, *across = (top.cell(column) for column in columns)
    down = [cell.strip() for cells in cell_blocks(below, columns[:1]) for cell in cells]
    inner = [row.cell(column) for row in below[:50] for column in columns[1:50]]
    corner_fits = _is_label(corner) or not rough_value(corner) or across == down
    found: Labels | None
    if not corner:
        found = "both" if _are_labels(across) or not any(map(_FRACTION.fullmatch, across + down)) else None
    elif (_is_label(corner) and sorted(across) == sorted(down)) or (
        corner_fits and _are_ids(across, inner) and _are_ids(down, inner)
    ):
        found = "both"
    elif _are_labels(down):
        found = (
            "both"
            if _are_ids(across, inner) or unit_in(corner) == corner
            else _beside_names(layout, corner, across)
        )
    elif _is_label(corner) or _are_labels(across):
        named = _are_ids(down, inner) and not _zero_diagonal(below, columns)
        found = "both" if named else _under_words(layout, corner, across, down)
    elif _are_ids([corner, *across], inner):
        found = "columns"
    elif _are_ids([corner, *down], inner):
        found = "rows"
    else:
        found = _among_numbers(layout, [corner, *across], [corner, *down])
    if not found:
        raise InputError(
            f"{origin}: the numbers in row {top.number} or column {columns[0] + 1} could be IDs or distances"
            f"{'' if corner else ', and the cell where they meet is empty'}; say where the IDs are "
            "with `labels` (--labels both, rows, columns or none), or set `format`"
        )
    return found


def _beside_names(layout: Layout, corner: str, across: list[str]) -> Labels | None:
    if _are_labels(across) or _names_rows(corner):
        return "both"
    is_data = _zero_diagonal(layout.below, layout.columns[1:], layout.top) or not _counts_up(across)
    return "rows" if is_data else None


def _under_words(layout: Layout, corner: str, across: list[str], down: list[str]) -> Labels | None:
    if _zero_diagonal(layout.below, layout.columns):
        return "columns"
    if _names_rows(corner) and not any(map(_FRACTION.fullmatch, down)):
        return "both"
    if _are_labels(across):
        return None if _counts_up(down) else "columns"
    return "both" if _names_rows(corner) or _counts_up(across) else None


def _among_numbers(layout: Layout, first_row: list[str], first_column: list[str]) -> Labels | None:
    if _zero_diagonal(layout.below, layout.columns, layout.top):
        return "none"
    if _counts_up(first_row):
        return "columns" if _zero_diagonal(layout.below, layout.columns) else None
    return None if _counts_up(first_column) else "none"


def _are_labels(cells: list[str]) -> bool:
    return 2 * sum(map(_is_label, cells)) > len(cells)


def _are_ids(cells: list[str], inner: list[str]) -> bool:
    """Whether distinct numbers are unlike the distances in `inner`, as postcodes and row numbers are."""
    numbers = [cell for cell in cells if not is_missing(cell)]
    values = sorted(value for value in map(rough_value, inner) if value >= 0)
    if (
        len(set(numbers)) < max(len(numbers), len(cells) - 1, 3)
        or not values
        or not all(map(is_number, numbers))
    ):
        return False
    fractions = sum(value % 1 > 0 for value in values) > 0.6 * len(values)
    if not all(cell.isdecimal() for cell in numbers):
        return False
    one_length = len(set(map(len, numbers))) == 1
    beyond = min(map(float, numbers)) > max(3 * values[len(values) * 9 // 10], 99)
    coded = one_length and beyond and (fractions or len(numbers[0]) > 3)
    return coded or (fractions and (_counts_up(numbers) or (len(numbers) > 7 and "0" not in numbers)))


def _counts_up(cells: list[str]) -> bool:
    """Whether whole numbers rise as IDs do, and for longer than chance explains."""
    if len(cells) < 3 or not all(cell.isdecimal() for cell in cells):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(cells)}
    return (steps == {1} and int(cells[0]) <= 1) or (min(steps) > 0 and len(cells) >= 7)


def _zero_diagonal(below: Sequence[Row], columns: list[int], *top: Row) -> bool:
    cells = (row.cell(column) for row, column in zip((*top, *below[:60]), columns, strict=False))
    return len(top) + len(below) == len(columns) and all(map(_ZERO.fullmatch, cells))
