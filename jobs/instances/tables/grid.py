"""A table's cells as text, with their places for messages."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import count
from numbers import Real
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.tables.rows import Row, cell_blocks
from jobs.instances.tables.spelling import FORMULA_ERROR, is_missing, is_number


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its decimal point is beyond doubt."""


def cell_text(value: object) -> str:
    """A typed value as a cell. None and NaN are empty."""
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return StoredNumber(str(value).removesuffix(".0")) if value == value else ""
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip()


@dataclass(frozen=True)
class Grid:
    origin: str
    """The file, and the sheet if it has any."""
    title: str
    """The file's name and how it is stored, for notes."""
    rows: Sequence[Row]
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
        return [cell.strip() for cells in cell_blocks(self.rows, [column]) for cell in cells]

    def coded_ids(self, columns: Sequence[int]) -> tuple[tuple[str, ...], NDArray[np.int32]]:
        """The distinct IDs in the order of the file, and (rows, columns): each cell's position among them."""
        written: dict[str, int] = defaultdict(count().__next__)
        blocks = cell_blocks(self.rows, columns)
        codes = np.concatenate([np.fromiter(map(written.__getitem__, cells), np.int32) for cells in blocks])
        stripped: dict[str, int] = defaultdict(count().__next__)
        codes = np.array([stripped[str(label).strip()] for label in written], np.int32)[codes]
        ids, codes = tuple(stripped), codes.reshape(-1, len(columns))
        for column, own in zip(columns, codes.T, strict=True):
            labels = tuple(ids[code] for code in np.flatnonzero(np.bincount(own)))
            if (gap := "" if "" in labels else missing_id(labels)) is not None:
                cause = f"{gap!r} is a missing value, not an ID" if gap else "the ID is empty"
                raise self.error(self.rows[int(np.argmax(own == stripped[gap]))], column, cause)
        return ids, codes

    def ids(self, column: int, unique: bool = True) -> tuple[str, ...]:
        """A column of IDs. They stay text, exactly as written."""
        distinct, codes = self.coded_ids([column])
        ids = tuple(distinct[code] for code in codes[:, 0].tolist())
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


def near_twins(ids: tuple[str, ...]) -> tuple[str, str] | None:
    """Two IDs that differ only as slips do: in case, spaces or a last `.` or `.0`. Not `a` and `A`."""
    names = [label for label in ids if len(label) > 2 or label[0].isdigit()]
    folded = ("".join(normalize("NFKC", label).casefold().split()) for label in names)
    twins = first_repeat(tuple(label.removesuffix(".0").rstrip(".") for label in folded))
    return (names[twins[0]], names[twins[1]]) if twins else None


def first_repeat(ids: tuple[str, ...]) -> tuple[int, int] | None:
    """The two positions of the first ID that comes again."""
    seen: dict[str, int] = {}
    return next(((seen[key], at) for at, key in enumerate(ids) if seen.setdefault(key, at) != at), None)
