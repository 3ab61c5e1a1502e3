"""Delimited text: finding the separator, and splitting by it."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path

from jobs.errors import InputError
from jobs.instances.limits import check_memory
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.rows import LongRows, Row, TextBlock
from jobs.instances.tables.spelling import is_number

# In order of precedence: a comma or a space is often part of a cell, and the others seldom are.
_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}
_DECLARATION = re.compile(r'\A"?sep=([\t;|, ])"?.*', re.IGNORECASE)
# The semicolon, spaces and commas inside a geometry separate no cells.
_WKT = re.compile(r"(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON)[ ZM]*\([-+.\de ,()]*\)", re.IGNORECASE)
_SAMPLE_ROWS, _SAMPLE_CHARACTERS = 100, 2**18
_BYTES_PER_CELL = 100
_LONG_TEXT, _BLOCK_CHARACTERS = 2**19, 2**16
_UNUSED = "\x1f"
"""Joins cells that have the separator in them."""


def split_text(path: Path, text: str, encoding: str, spaces: bool = True) -> Grid:
    """The cells of a text file. `spaces` is whether these may be what separates them."""
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(_WKT.sub("0", text[:_SAMPLE_CHARACTERS]), spaces)
    try:
        rows = _long_rows(text, separator) or _all_rows(path, text, separator)
    except _OpenQuoteError as error:
        raise InputError(f"{path}, row {error}: a quotation mark opens a cell and is never closed") from None
    return Grid(str(path), f"{path.name} ({encoding}, {_SEPARATORS[separator]})", rows, separator)


class _OpenQuoteError(Exception):
    """Holds the number of the line."""


def _all_rows(path: Path, text: str, separator: str) -> Sequence[Row]:
    cells = text.count("\n") + (text.count(separator) if separator != " " else len(text) // 4)
    check_memory(f"{path}: as text, unlike in a .npy file, about {cells:,} cells", _BYTES_PER_CELL * cells)
    return list(_rows(text, separator))


def _long_rows(text: str, separator: str) -> Sequence[Row] | None:
    """None if the text is short, or has a cell of several lines where two blocks meet."""
    if len(text) < _LONG_TEXT:
        return None
    blocks: list[TextBlock | list[Row]] = []
    start, number, width = 0, 1, 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
        lines = text[start:end].removesuffix("\n")
        height = lines.count("\n") + 1
        if width and end < len(text) and (plain := _unquoted(lines, separator, height, width)):
            blocks.append(TextBlock(plain, separator, number, height, width))
        else:
            try:
                rows = list(_rows(lines, separator, number))
            except _OpenQuoteError:
                return None
            width = width or (len(rows[-1].cells) if rows else 0)
            joined = "\n".join(_UNUSED.join(row.cells) for row in rows)
            regular = len(rows) == height and all(len(row.cells) == width for row in rows)
            keep_text = regular and _UNUSED not in lines
            blocks.append(TextBlock(joined, _UNUSED, number, height, width) if keep_text else rows)
        start, number = end, number + height
    return LongRows(blocks)


def _unquoted(lines: str, separator: str, height: int, width: int) -> str | None:
    """The lines without their quotation marks, if a plain split of each then gives its `width` cells."""
    others = bytes(set(range(256)) - set(f'{separator}"\n'.encode()))
    marks, line = lines.encode().translate(None, others), separator * (width - 1) + "\n"
    if (marks + b"\n").replace(b'""', b"") != line.encode() * height:
        return None
    framed = f"\n{lines}\n"
    if quotes := marks.count(b'"'):
        if quotes != sum(framed.count(edge + '"') + framed.count('"' + edge) for edge in (separator, "\n")):
            return None
        framed = framed.replace('"', "")
    # A row with nothing in it is no row, and a run of spaces is one separator.
    gaps = ("  ", "\n ", " \n", "\t") if separator == " " else ("\n" + line,)
    return None if any(gap in framed for gap in gaps) else framed[1:-1]


def _rows(text: str, separator: str, first_number: int = 1) -> Iterator[Row]:
    lines: Iterator[str] = io.StringIO(text + "\n\n")
    if separator == " ":
        # NumPy writes its header as a comment.
        lines = (line.replace("\t", " ").removeprefix("# ") for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line, last_line = 1, text.count("\n") + 2
    try:
        for cells in reader:
            # Only an open quotation runs on into the empty line that was added.
            if cells and reader.line_num == last_line:
                raise _OpenQuoteError(line)
            cells = [cell.strip() for cell in cells]
            if any(cells) and not cells[0].startswith("```") and not (separator == "|" and _is_rule(cells)):
                yield Row(line + first_number - 1, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise _OpenQuoteError(line) from None


def _is_rule(cells: list[str]) -> bool:
    """Whether it is the line under the header of a Markdown table."""
    return all(re.fullmatch(r"(:?--+:?)?", cell) for cell in cells)


def _find_separator(sample: str, spaces: bool) -> str:
    """The first that sets numbers apart in about as many rows as any does; or, with no numbers, text."""
    split: dict[str, list[Row]] = {separator: [] for separator in _SEPARATORS if spaces or separator != " "}
    for separator, rows in split.items():
        with suppress(_OpenQuoteError):
            rows.extend(row for row in islice(_rows(sample, separator), _SAMPLE_ROWS) if row.end > 1)
    scores = {key: sum(any(map(is_number, row.cells)) for row in rows) for key, rows in split.items()}
    if not any(scores.values()):
        scores = {separator: len(rows) for separator, rows in split.items()}
    return next((key for key, score in scores.items() if 2 * score > max(scores.values())), ",")
