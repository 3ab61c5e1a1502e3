"""Tables with a record in each row: finding the header, and the column that plays each role."""

import re
from dataclasses import replace
from typing import NamedTuple

from jobs.errors import InputError
from jobs.instances.tables.grid import Grid, Row
from jobs.instances.tables.numbers import is_number
from jobs.instances.tables.roles import columns_for

LINKS, GLOBE, PLANE = ("from", "to", "distance"), ("lon", "lat"), ("x", "y")
Shape = tuple[str, ...]
"""The roles that a kind of table must have. The last is always a number."""

MAX_TITLE_ROWS = 50
_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?|summe:?|gesamt:?|average:?", re.IGNORECASE)


class MissingColumnsError(InputError):
    """The table does not have the columns that were asked for."""


class Records(NamedTuple):
    grid: Grid
    """Only the records, and the header if there is one."""
    shape: Shape
    columns: dict[str, int]
    notes: tuple[str, ...]

    def heading(self, role: str) -> str:
        return self.grid.header.cell(self.columns[role]) if self.grid.header else ""

    def described(self) -> str:
        return ", ".join(f"{role} = column {self.grid.column_name(at)}" for role, at in self.columns.items())


def find_header(grid: Grid, shapes: list[Shape], chosen: dict[str, str]) -> tuple[int, Shape] | None:
    """The row whose headings fit one of `shapes`. A title may fit too, so it is the last before the data."""
    found: tuple[int, Shape] | None = None
    for index, row in enumerate(grid.rows[:MAX_TITLE_ROWS]):
        if found and is_number(row.cell(_choices(grid.rows[found[0]], found[1][-1], chosen)[0])):
            break
        for shape in shapes:
            choices = [_choices(row, role, chosen) for role in shape]
            fits = all(choices) and len(set().union(*choices)) >= len(shape)
            if fits and not is_number(row.cell(choices[-1][0])):
                found = index, shape
                break
    return found


def _choices(header: Row, role: str, chosen: dict[str, str]) -> list[int]:
    if role not in chosen:
        return columns_for(role, header.cells)
    named = [at for at, cell in enumerate(header.cells) if cell.casefold() == chosen[role].casefold()]
    if chosen[role].isdecimal() and (not named or sum(map(is_number, header.cells)) > 1):
        return [int(chosen[role]) - 1] if 1 <= int(chosen[role]) <= len(header.cells) else []
    return named


def under_header(grid: Grid, index: int, shape: Shape, chosen: dict[str, str]) -> Records:
    header, columns = grid.rows[index], {}
    for role in shape:
        column, *rivals = _choices(header, role, chosen)
        if rivals:
            names = " or ".join(repr(header.cells[at]) for at in (column, *rivals))
            raise grid.error(header, None, f"the {role} column could be {names}; {how_to_choose(role)}")
        columns[role] = column
    if chosen.get("id", "none").lower() != "none" and shape != LINKS:
        if not (named := _choices(header, "id", chosen)):
            raise MissingColumnsError(
                f"{grid.origin}, row {header.number}: there is no column {chosen['id']!r}"
            )
        columns["id"] = named[0]
    records = body(grid, header, grid.rows[index + 1 :])
    for row in records.rows if grid.separator else []:
        if len(row.cells) > len(header.cells) and row.end > len(header.cells):
            cause = f"{row.end} cells, but {len(header.cells)} headings"
            raise grid.error(row, None, f"{cause}; quote any cell with {grid.separator!r} in it")
    return Records(records, shape, columns, title_note(grid, index))


def without_header(grid: Grid, shape: Shape, chosen: dict[str, str]) -> Records:
    """Columns by the numbers in `chosen`, or else in order: an ID if there is room, then `shape`."""
    first, width = grid.rows[0], grid.rows[-1].end
    if all(chosen.get(role, "").isdecimal() for role in shape):
        columns = {role: int(column) - 1 for role, column in chosen.items() if column.isdecimal()}
    elif not chosen and width in (len(shape), 3):
        columns = {role: at for at, role in enumerate(("id", *shape)[-width:])}
    else:
        wanted = ", ".join(f"{role}={chosen.get(role, '...')}" for role in shape)
        raise MissingColumnsError(
            f"{grid.origin}: found no header with the columns {wanted} (row {first.number} has "
            f"{first.cells[:12]}); {how_to_choose(*shape)}"
        )
    if min(columns.values()) < 0:
        raise InputError(f"{grid.origin}: columns are numbered from 1")
    header = None if any(is_number(first.cell(columns[role])) for role in shape) else first
    return Records(body(grid, header, grid.rows[bool(header) :]), shape, columns, ())


def body(grid: Grid, header: Row | None, rows: list[Row]) -> Grid:
    """The grid of only these rows. A row of totals would pass for a place, so it is refused."""
    if not rows:
        raise InputError(f"{grid.origin}: there are no rows below the header")
    for column, cell in enumerate(rows[-1].cells):
        if _TOTAL.fullmatch(cell) and all(row.cell(column) != cell for row in rows[:-1]):
            raise grid.error(rows[-1], column, f"{cell!r} looks like a row of totals; remove or rename it")
    return replace(grid, rows=rows, header=header)


def title_note(grid: Grid, skipped: int) -> tuple[str, ...]:
    return (f"Skipped the title above row {grid.rows[skipped].number}.",) if skipped else ()


def how_to_choose(*roles: str) -> str:
    return f"say which with `columns` (--columns {','.join(f'{role}=HEADING' for role in roles)})"
