"""Numbers as people write them: with a decimal point or comma, and marks between thousands."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.source import DecimalMark
from jobs.instances.tables.grid import Grid, StoredNumber


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?|inf|infinity)", re.I)


_WRITTEN_WITH: dict[DecimalMark, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '\u2019"), "comma": str.maketrans(",", ".", ". '\u2019")}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_OPTION = "`decimal_mark` (--decimal-mark point or comma)"


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_plain(cell)) for pattern in _WRITTEN_WITH.values())


def _plain(cell: str) -> str:
    if cell.isascii():
        return cell
    return unicodedata.normalize("NFKC", cell.replace("\u2212", "-").replace("\u221e", "inf").rstrip("°"))


def _as_python_reads(cells: list[str]) -> NDArray[np.float64] | None:
    """The fast way, if every cell is a plain number."""
    try:
        values = np.array(cells, float)
    except ValueError:
        return None
    return None if np.isnan(values).any() or "_" in "".join(cells) else values


class Numbers:
    """Some columns of every row of a grid, as numbers. One decimal mark holds for them all.

    `degrees` says that they are too small to have thousands, which settles what `47,125` means.
    """

    def __init__(
        self, grid: Grid, columns: Sequence[int], mark: DecimalMark | None, degrees: bool = False
    ) -> None:
        self._grid, self._columns = grid, columns
        self._cells = [row.cell(column) for row in grid.rows for column in columns]
        self.notes: tuple[str, ...] = ()
        self.values = self._parse(mark, degrees).reshape(len(grid.rows), len(columns))

    def refuse(self, wrong: NDArray[np.bool_], cause: Callable[[str], str]) -> None:
        """Raise for the first cell that is `wrong`. `cause` is given its text."""
        for index in np.flatnonzero(wrong)[:1]:
            raise self._error(index, cause(self._cells[index]))

    def distances(self) -> NDArray[np.float64]:
        self.refuse(self.values < 0, lambda cell: f"the distance {cell} is negative")
        return self.values

    def _error(self, index: Any, cause: str) -> InputError:
        row, column = divmod(int(index), len(self._columns))
        return self._grid.error(self._grid.rows[row], self._columns[column], cause)

    def _parse(self, mark: DecimalMark | None, degrees: bool) -> NDArray[np.float64]:
        if mark != "comma" and (values := _as_python_reads(self._cells)) is not None:
            if self._grid.separator == ";" and not (mark or degrees):
                self._check_points(values)
            return values
        # Each spelling is looked at once, in the order of the file.
        written = {cell: _plain(cell) for cell in self._cells if not isinstance(cell, StoredNumber)}
        for cell in written:
            if not is_number(cell):
                cause = f"{cell[:40]!r} is not a number" if cell else "the cell is empty"
                raise self._error(self._cells.index(cell), cause)
        mark = mark or self._find_mark(written, degrees)
        parsed = {}
        for cell, text in written.items():
            if not _WRITTEN_WITH[mark].fullmatch(text):
                raise self._error(
                    self._cells.index(cell), f"{cell!r} does not fit the table's decimal {mark}"
                )
            parsed[cell] = float(text.translate(_TO_PYTHON[mark]))
        self.notes = (f"Numbers are written with a decimal {mark}.",)
        return np.array(
            [float(cell) if isinstance(cell, StoredNumber) else parsed[cell] for cell in self._cells]
        )

    def _find_mark(self, written: dict[str, str], degrees: bool) -> DecimalMark:
        fits = {
            mark: sum(map(bool, map(rule.fullmatch, written.values())))
            for mark, rule in _WRITTEN_WITH.items()
        }
        if fits["point"] != fits["comma"]:
            return max(fits, key=fits.__getitem__)
        doubtful = next((cell for cell, text in written.items() if _EITHER.fullmatch(text)), None)
        if doubtful is None or not any("," in text for text in written.values()):
            return "point"
        # Semicolons are what spreadsheets separate by where the comma is the decimal mark.
        if (degrees or self._grid.separator == ";") and not any("." in text for text in written.values()):
            return "comma"
        raise self._ambiguous(doubtful)

    def _check_points(self, values: NDArray[np.float64]) -> None:
        """Among semicolons, a table of only 980 and 1.250 and their like may well mean 1250."""
        dotted = np.array(["." in cell for cell in self._cells])
        whole = values[~dotted & np.isfinite(values)]
        doubtful = dotted.any() and 0 < np.abs(whole).max(initial=0) < 1000
        if doubtful and all(_EITHER.fullmatch(cell) for cell in self._cells if "." in cell):
            raise self._ambiguous(self._cells[dotted.argmax()])

    def _ambiguous(self, cell: str) -> InputError:
        small, large = cell.replace(",", "."), re.sub("[.,]", "", cell)
        return self._error(
            self._cells.index(cell), f"{cell!r} could be {small} or {large}; say which with {_OPTION}"
        )
