"""Excel workbooks (.xlsx)."""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import openpyxl

from jobs.errors import InputError
from jobs.instances.tables.grid import Grid, StoredNumber, cell_text
from jobs.instances.tables.rows import Row
from jobs.instances.tables.sheets import chosen_name, only_name
from jobs.instances.tables.spelling import is_number


def read_sheet(path: Path, data: bytes, sheet: str | None, option: str) -> Grid:
    """The chosen sheet, or else the only one with a table. `option` is how the user chooses."""
    try:
        with warnings.catch_warnings(action="ignore"):  # About styles and extensions, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {page.title: _rows(page) for page in _candidates(path, book.worksheets, sheet)}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise InputError(
            f"{path}: not a readable .xlsx workbook ({error}); save it as .xlsx or CSV"
        ) from None
    tables = [name for name, rows in sheets.items() if _holds_table(rows)] or list(sheets)
    name = only_name(path, "sheet", tables, option)
    return Grid(f"{path}, sheet {name!r}", f"{path.name} (sheet {name!r})", sheets[name])


def _candidates(path: Path, pages: list[Any], sheet: str | None) -> list[Any]:
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    titles = [page.title for page in pages]
    return [pages[titles.index(chosen_name(path, "sheet", titles, sheet))]]


def _holds_table(rows: list[Row]) -> bool:
    return sum(sum(map(bool, row.cells)) > 1 and any(map(is_number, row.cells)) for row in rows[:100]) > 1


def _rows(page: Any) -> list[Row]:
    page.reset_dimensions()  # Some programs record a wrong size, which would cut the table short.
    rows = (Row(number, [_text(cell) for cell in cells]) for number, cells in enumerate(page.iter_rows(), 1))
    return [row for row in rows if any(row.cells)]


def _text(cell: Any) -> str:
    text = cell_text(cell.value)
    # A postal code is often a number that is shown with leading zeros.
    if isinstance(text, StoredNumber) and (
        zeros := re.fullmatch(r"(00+)(?:\.(0+))?", cell.number_format or "")
    ):
        shown = f"{cell.value:0{len(zeros[0])}.{len(zeros[2] or '')}f}"
        return StoredNumber(shown) if float(shown) == cell.value else text
    return text
