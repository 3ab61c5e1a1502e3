"""A table's cells as text, with their places for messages."""

from dataclasses import dataclass
from typing import NamedTuple

from jobs.errors import InputError
from jobs.instances.tables.spelling import FORMULA_ERROR, is_missing, is_number


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal point is beyond doubt."""


class Row(NamedTuple):
    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def end(self) -> int:
        """One past the last column that holds anything."""
        return next((end for end in range(len(self.cells), 0, -1) if self.cells[end - 1]), 0)


@dataclass(frozen=True)
class Grid:
    origin: str
    """The file, and the sheet if it has any."""
    title: str
    """The file's name and how it is stored, for notes."""
    rows: list[Row]
    """Without the empty ones."""
    separator: str | None = None
    """None for a workbook."""
    header: Row | None = None

    def place(self, row: Row, column: int | None) -> str:
        within = "" if column is None else f", column {self.column_name(column)}"
        return f"{self.origin}, row {row.number}{within}"

    def error(self, row: Row, column: int | None, cause: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {cause}")

    def column_name(self, column: int) -> str:
        name = self.header.cell(column) if self.header else ""
        return f"{column + 1} ({name})" if name else str(column + 1)

    def texts(self, column: int) -> list[str]:
        return [row.cell(column) for row in self.rows]

    def ids(self, column: int, unique: bool = True) -> tuple[str, ...]:
        """A column of IDs. They stay text, exactly as written."""
        ids = tuple(map(str, self.texts(column)))
        if "" in ids:
            raise self.error(self.rows[ids.index("")], column, "the ID is empty")
        if gap := missing_id(ids):
            raise self.error(self.rows[ids.index(gap)], column, f"{gap!r} is a missing value, not an ID")
        if unique and (twins := first_repeat(ids)):
            earlier, later = (self.rows[index] for index in twins)
            raise self.error(
                later, column, f"duplicate ID {ids[twins[0]]!r}, first used in row {earlier.number}"
            )
        return ids


def missing_id(ids: tuple[str, ...]) -> str | None:
    """A formula's error, or the likes of `n/a` among numbers. Among names, `NA` may be one."""
    distinct = dict.fromkeys(ids)
    gaps = [label for label in distinct if is_missing(label)]
    if gaps and len(distinct) > 2 and all(is_number(label) or label in gaps for label in distinct):
        return gaps[0]
    return next(filter(FORMULA_ERROR.fullmatch, gaps), None)


def first_repeat(ids: tuple[str, ...]) -> tuple[int, int] | None:
    """The two positions of the first ID that comes again."""
    seen: dict[str, int] = {}
    return next(((seen[key], at) for at, key in enumerate(ids) if seen.setdefault(key, at) != at), None)
