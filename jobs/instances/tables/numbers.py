"""Columns of a table as numbers, in one unit and with one decimal mark."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count, islice
from operator import indexOf
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.source import File
from jobs.instances.tables.decimal_mark import EITHER, find_mark
from jobs.instances.tables.grid import Grid, StoredNumber
from jobs.instances.tables.plain_numbers import python_floats, short_decimals
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.rows import LongRows, TextBlock, cell_blocks, cells_of, rows_of
from jobs.instances.tables.spelling import (
    NO_VALUE,
    WRITTEN_WITH,
    is_number,
    marks_that_fit,
    plain,
    to_float,
)
from jobs.instances.tables.units import amounts, angle, factor

Floats: TypeAlias = NDArray[np.float64]
DEGREES = "°"
_FIRST_CELLS = 2000


def no_route_marks(source: File) -> set[str]:
    """The cells that the `no_route` option names, in lower case."""
    marks = {mark.strip().casefold() for mark in source.no_route.split(",")} if source.no_route else set()
    return {"" if mark == "blank" else mark for mark in marks}


class Numbers:
    """Some columns of every row of a grid. `values` is NaN where a cell is blank, `n/a` or the like.

    `unit` is what the heading says, or DEGREES; failing that, it becomes what the cells say.
    """

    def __init__(
        self, grid: Grid, columns: Sequence[int], source: File, findings: Findings, unit: str | None = None
    ) -> None:
        self.grid, self.columns, self.unit = grid, list(columns), unit
        self._source, self._findings = source, findings
        self._cells: list[str] = []
        self._words: list[str] = []
        values = (
            self._parse_long(grid.rows) if isinstance(grid.rows, LongRows) else self._parse(self._all_cells())
        )
        self.values = values.reshape(len(grid.rows), len(columns))
        self._refuse_stray_words()

    def refuse(self, wrong: NDArray[np.bool_], cause: Callable[[str], str] | None = None) -> None:
        """Raise for the first cell that is `wrong`. `cause` is given its text."""
        if wrong.any():
            raise self._error(wrong.argmax(), (cause or _not_a_number)(self.text(wrong.argmax())))

    def drop(self, rows: set[int], columns: set[int]) -> None:
        """Leave out the rows and columns of `values` at these positions."""
        if rows:
            kept = [at for at in range(len(self.values)) if at not in rows]
            adjacent = kept and kept[-1] - kept[0] == len(kept) - 1
            every = self.grid.rows
            rest = every[kept[0] : kept[-1] + 1] if adjacent else [every[at] for at in kept]
            self.grid, self.values = replace(self.grid, rows=rest), self.values[kept]
        if columns:
            self.columns = [column for at, column in enumerate(self.columns) if at not in columns]
            self.values = np.delete(self.values, list(columns), 1)

    def text(self, index: Any) -> str:
        row, column = divmod(int(index), len(self.columns))
        return self.grid.rows[row].cell(self.columns[column])

    def _error(self, index: Any, cause: str) -> InputError:
        row, column = divmod(int(index), len(self.columns))
        return self.grid.error(self.grid.rows[row], self.columns[column], cause)

    def _error_at(self, cell: str, cause: str) -> InputError:
        """About the first cell with this text."""
        cells = (each.strip() for block in cell_blocks(self.grid.rows, self.columns) for each in block)
        return self._error(indexOf(cells, cell), cause)

    def _refuse_stray_words(self) -> None:
        """A word stands for no value, in any language, if it recurs here and there among numbers."""
        if not self._words:
            return
        gaps = np.flatnonzero(np.isnan(self.values))
        for word in self._words:
            rows = {gap // len(self.columns) for gap in gaps[:_FIRST_CELLS] if self.text(gap) == word}
            if len(rows) < 2 or 2 * len(gaps) > self.values.size:
                raise self._error_at(word, self._unreadable(word))

    def _unreadable(self, cell: str) -> str:
        advice = "" if self.unit == DEGREES else f"; if it means no route, say --no-route={cell[:40]!r}"
        return _not_a_number(cell) + advice

    def _all_cells(self, height: int | None = None) -> list[str]:
        return [row.cell(column) for row in self.grid.rows[:height] for column in self.columns]

    def _parse_long(self, rows: LongRows) -> Floats:
        """Plain numbers are read directly, with the decimal mark that the first rows prove.

        The other cells are parsed together with those rows, by the rules of any short table.
        """
        first = self._all_cells(1 + _FIRST_CELLS // len(self.columns))
        proved = (marks[0] for marks in map(marks_that_fit, first) if len(marks) == 1)
        mark = self._source.decimal_mark or next(proved, None)
        values, start = np.empty(len(self.grid.rows) * len(self.columns)), 0
        # Until the others are parsed, `values` has their positions in this list.
        others: dict[str, int] = defaultdict(count().__next__)
        is_other, columns = np.zeros(len(values), bool), np.array(self.columns)
        for block in rows.blocks():
            if isinstance(block, TextBlock) and columns.max() < block.width:
                found = short_decimals(block, columns, mark)
            else:
                found = np.full(len(rows_of(block)) * len(self.columns), np.nan)
            if (rest := np.flatnonzero(np.isnan(found))).size:
                cells = cells_of(block, self.columns)
                found[rest] = python_floats([cells[at] for at in rest.tolist()], mark)
                rest = rest[np.isnan(found[rest])]
                found[rest], is_other[start + rest] = [others[cells[at]] for at in rest.tolist()], True
            values[start : (start := start + len(found))] = found
        # A plain number among cells with units is an error, so one stands for all.
        bare = [] if is_other.all() else [self.text(np.argmax(~is_other & (values > 0)))]
        parsed = self._parse([*map(str.strip, others), *first, *bare])
        values[is_other] = parsed[values[is_other].astype(np.intp)]
        return values

    def _parse(self, cells: list[str]) -> Floats:
        self._cells = cells
        if self._source.decimal_mark != "comma" and (values := self._as_python_reads()) is not None:
            return values
        # Each spelling is looked at once, in the order of the file.
        written = dict.fromkeys(cell for cell in self._cells if not isinstance(cell, StoredNumber))
        parsed = self._parse_spellings(list(written))
        return np.array(
            [float(cell) if isinstance(cell, StoredNumber) else parsed[cell] for cell in self._cells]
        )

    def _as_python_reads(self) -> Floats | None:
        """The fast way, if every cell is a plain number, and a point cannot be one between thousands."""
        try:
            values = np.array(self._cells, float)
        except ValueError:
            return None
        dotted = (cell for cell in self._cells if "." in cell)
        doubtful = all(map(EITHER.fullmatch, islice(dotted, 10_000))) and (values != np.floor(values)).any()
        return None if doubtful or "_" in "".join(self._cells) else values

    def _parse_spellings(self, cells: list[str]) -> dict[str, float]:
        declared = no_route_marks(self._source)
        parsed: dict[str, float] = {}
        terms: dict[str, Sequence[tuple[str, str | None]]] = {}
        for cell in cells:
            if marks_that_fit(cell):
                terms[cell] = [(plain(cell), None)]
            elif NO_VALUE.fullmatch(cell) or cell.casefold() in declared:
                parsed[cell] = np.nan
            elif self.unit == DEGREES and (found := angle(cell)):
                parsed[cell] = found[0]
            elif self.unit != DEGREES and (measured := amounts(plain(cell))):
                terms[cell] = measured
            elif self.unit != DEGREES and len(self._words) < 2 and not re.search(r"\d", cell):
                self._words.append(cell)
                parsed[cell] = np.nan
            else:
                raise self._error_at(cell, self._unreadable(cell))
        self._settle_unit(terms)
        texts = dict.fromkeys(text for parts in terms.values() for text, _ in parts)
        mark = self._source.decimal_mark or find_mark(
            self.grid, self.columns, texts, self.unit, self._findings
        )
        for cell, parts in terms.items():
            parsed[cell] = 0.0
            for text, unit in parts:
                scale = factor(unit, self.unit) if unit and self.unit else 1.0
                if scale is None or not WRITTEN_WITH[mark].fullmatch(text):
                    rule = f"decimal {mark}" if scale else f"unit, {self.unit}"
                    raise self._error_at(cell, f"{cell!r} does not fit the table's {rule}")
                parsed[cell] += to_float(text, mark) * scale
        if mark == "comma" or any("," in text for text in texts):
            self._findings.notes.append(f"Numbers are written with a decimal {mark}.")
        if clock := next((cell for cell in terms if re.fullmatch(r"\d+:\d\d", cell)), None):
            self._findings.warnings.append(
                f"Took {clock!r} as hours and minutes, not as minutes and seconds; h:mm:ss leaves no doubt."
            )
        return parsed

    def _settle_unit(self, terms: dict[str, Sequence[tuple[str, str | None]]]) -> None:
        """With no unit in the heading, take the commonest of the cells. Each cell must then have one."""
        units = Counter(parts[0][1] for parts in terms.values() if parts[0][1])
        if self.unit or not units:
            return
        self.unit = units.most_common(1)[0][0]
        bare = (cell for cell in self._cells if cell not in terms or not terms[cell][0][1])
        for cell in bare:
            if is_number(cell) and re.match(r"[\d.,]*[1-9]", cell) and not re.fullmatch("9{4,}", cell):
                cause = f"{cell!r} has no unit, and other cells are in {self.unit}"
                raise self._error_at(cell, cause)


def _not_a_number(cell: str) -> str:
    return f"{cell[:40]!r} is not a number" if cell else "the cell is empty"
