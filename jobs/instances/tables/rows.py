"""The rows of a table. Those of a long file stay text, which takes a tenth of the memory of their cells."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, overload

_SAMPLE_ROWS = 60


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


class TextBlock(NamedTuple):
    """Consecutive lines with `width` cells each and no quotation marks."""

    text: str
    separator: str
    first_number: int
    height: int
    width: int

    def rows(self) -> list[Row]:
        lines = enumerate(self.text.split("\n"), self.first_number)
        return [Row(number, list(map(str.strip, line.split(self.separator)))) for number, line in lines]

    def cells(self, columns: Sequence[int]) -> list[str]:
        """Of these columns, row by row, with any spaces around them."""
        if self.width > 8 * (last := max(columns) + 1):
            rows = (line.split(self.separator, last) for line in self.text.split("\n"))
            return [row[column] for row in rows for column in columns]
        every = self.text.replace("\n", self.separator).split(self.separator)
        cells = [""] * (self.height * len(columns))
        for at, column in enumerate(columns):
            cells[at :: len(columns)] = every[column :: self.width]
        return cells


class LongRows(Sequence[Row]):
    """The rows of `blocks` whose positions are in `span`."""

    def __init__(self, blocks: list[TextBlock | list[Row]], span: range | None = None) -> None:
        heights = (len(block) if isinstance(block, list) else block.height for block in blocks)
        self._blocks, self._starts = blocks, [0, *accumulate(heights)]
        self._span = range(self._starts[-1]) if span is None else span
        self._rows_of = lru_cache(2)(lambda at: rows_of(blocks[at]))

    def __len__(self) -> int:
        return len(self._span)

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Row]: ...
    def __getitem__(self, index: int | slice) -> Row | Sequence[Row]:
        if isinstance(index, slice):
            span = self._span[index]
            if span.step == 1 and len(span) > _SAMPLE_ROWS:
                return LongRows(self._blocks, span)
            return [self[at] for at in range(len(self))[index]]
        position = self._span[index]
        at = bisect_right(self._starts, position) - 1
        return self._rows_of(at)[position - self._starts[at]]

    def __iter__(self) -> Iterator[Row]:
        return (row for block in self.blocks() for row in rows_of(block))

    def blocks(self) -> Iterator[TextBlock | list[Row]]:
        for block, start, stop in zip(self._blocks, self._starts, self._starts[1:], strict=False):
            if self._span.start <= start and stop <= self._span.stop:
                yield block
            elif start < self._span.stop and self._span.start < stop:
                yield rows_of(block)[max(self._span.start - start, 0) : self._span.stop - start]


def rows_of(block: TextBlock | list[Row]) -> list[Row]:
    return block if isinstance(block, list) else block.rows()


def sample(rows: Sequence[Row]) -> Sequence[Row]:
    """Enough rows to judge a table's form by. Of a long one: the first, the last and the irregular."""
    if not isinstance(rows, LongRows):
        return rows
    odd = (row for block in rows.blocks() if isinstance(block, list) for row in block)
    chosen = {row.number: row for row in (*rows[:_SAMPLE_ROWS], *odd, *rows[-_SAMPLE_ROWS:])}
    return [chosen[number] for number in sorted(chosen)]


def cell_blocks(rows: Sequence[Row], columns: Sequence[int]) -> Iterator[list[str]]:
    """The cells of these columns row by row, some thousands at a time. They may have spaces around them."""
    blocks = rows.blocks() if isinstance(rows, LongRows) else [list(rows)]
    return (cells_of(block, columns) for block in blocks)


def cells_of(block: TextBlock | list[Row], columns: Sequence[int]) -> list[str]:
    if isinstance(block, TextBlock) and max(columns) < block.width:
        return block.cells(columns)
    return [row.cell(column) for row in rows_of(block) for column in columns]
