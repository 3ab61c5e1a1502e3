"""Tables with a record in each row: finding the header, and the column that plays each role."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from jobs.errors import InputError
from jobs.instances.tables.extras import is_total
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.roles import ROLES, columns_for
from jobs.instances.tables.rows import Row, sample
from jobs.instances.tables.spelling import is_number

LINKS, GLOBE, PLANE = ("from", "to", "distance"), ("lon", "lat"), ("x", "y")
Shape = tuple[str, ...]
"""The roles that a kind of table must have. The last is always a number."""

MAX_TITLE_ROWS = 50
_WIDE = 100
"""A row that starts with this many numbers has no headings, and is not searched for them."""
TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?|summe:?|gesamt:?|average:?", re.IGNORECASE)


class MissingColumnsError(InputError):
    """The table does not have the columns that were asked for."""


class Records(NamedTuple):
    grid: Grid
    """Only the records, and the header if there is one."""
    shape: Shape
    columns: dict[str, int]
    chosen: dict[str, str]
    """The user's `columns`."""

    @property
    def headings(self) -> list[str]:
        return self.grid.header.cells if self.grid.header else [""] * self.grid.rows[0].end

    def optional(self, role: str, among: list[int] | None = None) -> int | None:
        """The column that the user chose for a role, or else the one `among` these that is headed so."""
        if self.chosen.get(role, "").lower() == "none":
            return None
        found = _choices(Row(0, self.headings), role, self.chosen)
        if role not in self.chosen:
            found = [at for at in found if at not in self.columns.values() and (among is None or at in among)]
        elif not found:
            raise MissingColumnsError(f"{self.grid.origin}: there is no column {self.chosen[role]!r}")
        return found[0] if found else None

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
        if len(row.cells) > _WIDE and all(map(is_number, row.cells[1:_WIDE])):
            continue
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
    return named or (columns_for(chosen[role], header.cells) if chosen[role] in ROLES else [])


def under_header(grid: Grid, index: int, shape: Shape, chosen: dict[str, str], findings: Findings) -> Records:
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
    records = body(grid, header, grid.rows[index + 1 :], findings)
    for row in sample(records.rows) if grid.separator else []:
        if len(row.cells) > len(header.cells) and row.end > len(header.cells):
            cause = f"{row.end} cells, but {len(header.cells)} headings"
            raise grid.error(row, None, f"{cause}; quote any cell with {grid.separator!r} in it")
    findings.notes.extend(title_note(grid, index))
    return Records(records, shape, columns, chosen)


def without_header(grid: Grid, shape: Shape, chosen: dict[str, str], findings: Findings) -> Records:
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
    return Records(body(grid, header, grid.rows[bool(header) :], findings), shape, columns, chosen)


def body(grid: Grid, header: Row | None, rows: Sequence[Row], findings: Findings) -> Grid:
    """The grid of only these records, without a last row of totals. One that is only named so is refused."""
    if not rows:
        raise InputError(f"{grid.origin}: there are no rows below the header")
    if is_total(rows[-1], rows[:-1]):
        findings.notes.append(f"Left out row {rows[-1].number}, which is the sum of the others.")
        return replace(grid, rows=rows[:-1], header=header)
    for column, cell in enumerate(rows[-1].cells):
        if TOTAL.fullmatch(cell) and all(row.cell(column) != cell for row in sample(rows[:-1])):
            raise grid.error(rows[-1], column, f"{cell!r} looks like a row of totals; remove or rename it")
    return replace(grid, rows=rows, header=header)


def title_note(grid: Grid, skipped: int) -> tuple[str, ...]:
    return (f"Skipped the title above row {grid.rows[skipped].number}.",) if skipped else ()


def how_to_choose(*roles: str) -> str:
    return f"say which with `columns` (--columns {','.join(f'{role}=HEADING' for role in roles)})"
