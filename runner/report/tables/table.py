"""A table, apart from any format."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from runner.console.wording import printable, value_text


class Column(NamedTuple):
    key: str
    """The heading in CSV and in the terminal."""
    title: str
    is_text: bool = False


class Cell(NamedTuple):
    value: object = None
    """What a CSV file holds."""
    text: str = ""
    tone: str = ""
    """`good`, `warn`, `bad` or `unchecked`, for a cell that the page highlights."""


Row: TypeAlias = dict[str, Cell]
"""By column key. A row may lack any cell."""

EMPTY = Cell()


@dataclass
class Table:
    name: str
    """The stem of its files."""
    title: str
    caption: str
    columns: list[Column]
    rows: list[Row]
    subject: dict[str, str] = field(default_factory=dict)
    """What all rows are of. CSV and the terminal repeat it on each line, which then stands by itself."""
    footer: Row | None = None

    @cached_property
    def filled(self) -> list[Column]:
        """The columns worth showing to a reader. CSV keeps them all."""
        return [
            column for column in self.columns if any(row.get(column.key, EMPTY).text for row in self.rows)
        ]

    def cells(self, row: Row) -> list[Cell]:
        return [row.get(column.key, EMPTY) for column in self.filled]


def text_cell(text: object, tone: str = "") -> Cell:
    return EMPTY if text is None else Cell(printable(text), printable(text), tone)


def number(value: float | None, decimals: int = 0, kept: int = 0) -> Cell:
    """People see `decimals` decimals. CSV has `kept` of them, and six at least."""
    return Cell(round(value, max(decimals, kept, 6)) if value else value, value_text(value, decimals))


def seconds(value: float | None) -> Cell:
    return number(value, 4)
