"""Distance matrices in tables, with or without IDs above the columns and beside the rows."""

import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise

from jobs.errors import InputError
from jobs.instances.arrays import matrix_draft
from jobs.instances.draft import Draft, numbered
from jobs.instances.instance import Label, listed
from jobs.instances.source import File, Labels
from jobs.instances.tables.grid import Grid, Row, first_repeat
from jobs.instances.tables.numbers import Numbers, is_number
from jobs.instances.tables.records import MAX_TITLE_ROWS, body, title_note
from jobs.instances.tables.roles import columns_for

_NO_VALUE = re.compile(r"|n/?a|nan|null|none|-+|\?|#.*[!?]|#n/a", re.IGNORECASE)
_WHERE: dict[Labels, str] = {
    "both": "IDs in the first row and column",
    "rows": "IDs in the first column",
    "columns": "IDs in the first row",
    "none": "no IDs",
}


def read_matrix(grid: Grid, source: File) -> Draft:
    left, right = _extent(grid)
    skipped = _title_rows(grid, left, right)
    top, *below = grid.rows[skipped:]
    # R and hand-aligned text leave out the corner.
    one_short = top.end == right - 1 and all(map(_is_label, top.cells[left : top.end]))
    if one_short and below and _is_label(below[0].cell(left)):
        top = Row(top.number, ["", *top.cells])
    labels = source.labels or _find_labels(grid, top, below, left, right)
    header = top if labels in ("both", "columns") else None
    table = body(grid, header, below if header else [top, *below])
    columns = range(left + (labels in ("both", "rows")), right)
    if not columns:
        raise InputError(f"{grid.origin}: there are IDs, but no distances")
    for row in (top, *below):
        if row.end > right:
            raise table.error(
                row, row.end - 1, f"this row is longer than the others, which end at column {right}"
            )
    numbers = Numbers(table, columns, source.decimal_mark)
    values = numbers.distances()
    client_ids: tuple[Label, ...] = table.ids(left) if columns[0] > left else numbered(len(values))
    site_ids = _column_ids(table, header, columns) if header else numbered(len(columns))
    if len(values) == len(columns) and not values.diagonal().any():
        if labels == "columns":
            client_ids = site_ids
        elif labels == "rows" or _folded(client_ids) == _folded(site_ids):
            site_ids = client_ids
    note = f"Read {grid.title} as a distance matrix with {_WHERE[labels]}; its sites are {listed(site_ids)}."
    return matrix_draft(
        grid.origin, values, client_ids, site_ids, note, *title_note(grid, skipped), *numbers.notes
    )


def _folded(ids: tuple[Label, ...]) -> list[str]:
    return [str(label).casefold() for label in ids]


def _extent(grid: Grid) -> tuple[int, int]:
    """The columns that the matrix spans, by its last rows, where no title is."""
    rows = grid.rows[-MAX_TITLE_ROWS:]
    rows = [row for row in rows if any(map(is_number, row.cells))] or rows
    ends = Counter(row.end for row in rows)
    right = max(ends, key=lambda end: (ends[end], end))
    left = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows if row.end == right)
    return left, right


def _title_rows(grid: Grid, left: int, right: int) -> int:
    """How many rows come before the first that spans the matrix, or has a fair share of numbers."""
    for index, row in enumerate(grid.rows[:MAX_TITLE_ROWS]):
        cells = [row.cell(column) for column in range(left, right)]
        numbers, inner = sum(map(is_number, cells)), cells[1:] or cells
        if all(inner) or 2 * numbers >= len(cells) or _lacks_corner(grid, index, cells):
            return index
    return 0


def _lacks_corner(grid: Grid, index: int, cells: list[str]) -> bool:
    """Whether a row is a header that is one short: filled but for the last cell, and right above data."""
    following = grid.rows[index + 1].cells if index + 1 < len(grid.rows) else []
    above_data = any(map(_is_label, following)) and sum(map(is_number, following)) >= len(cells) - 1
    return len(cells) > 2 and all(cells[:-1]) and above_data


def _is_label(cell: str) -> bool:
    """Whether a cell can only be an ID: text, or digits after a leading zero."""
    return bool(re.match(r"0\d", cell)) or not (is_number(cell) or _NO_VALUE.fullmatch(cell))


def _are_labels(cells: list[str]) -> bool:
    return 2 * sum(map(_is_label, cells)) > len(cells)


def _counts_up(cells: list[str]) -> bool:
    """Whether whole numbers rise as IDs do, and for longer than chance explains."""
    if len(cells) < 3 or not all(cell.isdecimal() for cell in cells):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(cells)}
    return (steps == {1} and int(cells[0]) <= 1) or (min(steps) > 0 and len(cells) >= 7)


def _find_labels(grid: Grid, top: Row, below: list[Row], left: int, right: int) -> Labels:
    corner, across = top.cell(left), [top.cell(column) for column in range(left + 1, right)]
    down = [row.cell(left) for row in below]
    names_rows = (
        not corner or bool(columns_for("id", [corner])) or bool(re.search(r"\w\s*[/\\]\s*\w\w", corner))
    )
    if below and (not corner or (_is_label(corner) and sorted(across) == sorted(down))):
        return "both"
    if _are_labels(down):
        if _are_labels(across) or (names_rows and not corner[-1].isdigit()):
            return "both"
        if not _counts_up(across) or _zero_diagonal([top, *below], left + 1, right):
            return "rows"
    elif _are_labels(across) or _is_label(corner):
        if _zero_diagonal(below, left, right):
            return "columns"
        if not _are_labels(across) and not names_rows and not _counts_up(across):
            return "none"  # A stray word in the first cell, which the reader of numbers will name.
        if not _are_labels(across) or (names_rows and not corner[-1].isdigit()):
            return "both"
        if not _counts_up(down):
            return "columns"
    elif _zero_diagonal([top, *below], left, right):
        return "none"
    elif _counts_up([corner, *across]) and _zero_diagonal(below, left, right):
        return "columns"
    elif not any(map(_counts_up, ([corner, *across], [corner, *down]))):
        return "none"
    raise InputError(
        f"{grid.origin}: the numbers in the first row or column could be IDs or distances; say where "
        "the IDs are with `labels` (--labels both, rows, columns or none), or set `format`"
    )


def _zero_diagonal(rows: list[Row], left: int, right: int) -> bool:
    square = len(rows) == right - left
    return square and all(
        re.fullmatch(r"0([.,]0*)?(e.0+)?", row.cell(left + at), re.I) for at, row in enumerate(rows)
    )


def _column_ids(table: Grid, header: Row, columns: range) -> tuple[Label, ...]:
    ids = tuple(str(header.cell(column)) for column in columns)
    plain = replace(table, header=None)
    if "" in ids:
        raise plain.error(header, columns[ids.index("")], "the ID is empty")
    if twins := first_repeat(ids):
        earlier, later = (columns[index] for index in twins)
        raise plain.error(
            header, later, f"duplicate ID {ids[twins[0]]!r}, first used in column {earlier + 1}"
        )
    if ids[-1].casefold() in ("total", "sum"):
        raise plain.error(
            header, columns[-1], f"{ids[-1]!r} looks like a column of totals; remove or rename it"
        )
    return ids
