"""Recognising a file by its content."""

import gzip
import io
import re
import zlib
from pathlib import Path
from typing import get_args

import numpy as np

from jobs.errors import InputError
from jobs.instances.arrays import array_raw
from jobs.instances.formats.features import read_cells
from jobs.instances.formats.orlib import first_line, read_orlib
from jobs.instances.formats.points import points_raw
from jobs.instances.formats.structured import ZIP, read_binary, read_structured
from jobs.instances.formats.table import SHAPES
from jobs.instances.formats.tsplib import is_tsplib, read_tsplib
from jobs.instances.limits import check_memory
from jobs.instances.raw import RawInstance, numbered
from jobs.instances.source import DecimalMark, File, Format, Labels
from jobs.instances.tables.delimited import split_text
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.records import find_header
from jobs.text import GUESSED_ENCODING, decode, read_bytes

_NUMPY = b"\x93NUMPY"
_UNSUPPORTED = {
    b"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook; save it as .xlsx or CSV",
    b"BZh9": "compressed with bzip2; unpack it, or compress it with gzip",
    b"\xfd7zXZ": "compressed with xz; unpack it, or compress it with gzip",
    b"%PDF": "a PDF; save the table as .xlsx or CSV",
}
_GZIP = b"\x1f\x8b"
_COPIES_OF_TEXT = 4


def read_file(source: File, sheet_option: str = "sheet") -> tuple[str, RawInstance]:
    """The kind of file ("points", "links", "matrix", "array", "orlib" or "tsplib"), and its raw instance."""
    _check_choices(source)
    path, start = source.path, read_bytes(source.path, 8)
    if found := read_binary(source, start, sheet_option):
        return found
    if start.startswith(ZIP):
        return read_cells(read_grid(source, sheet_option), source)
    if source.sheet is not None:
        raise InputError(f"{path}: `{sheet_option}` applies to .xlsx workbooks, and this is not one")
    if start.startswith(_NUMPY):
        return _read_array(source)
    text, encoding = _read_text(source)
    if found := read_structured(source, text):
        return found
    if source.format == "tsplib" or (not source.format and is_tsplib(text)):
        return "tsplib", read_tsplib(path, text, unrounded=source.decimals is not None)
    if source.format == "orlib":
        return "orlib", read_orlib(path, text)
    if not (source.format or source.columns or source.labels) and _is_orlib(path, text):
        try:
            return "orlib", read_orlib(path, text)
        except InputError as error:
            raise InputError(f"{error} (read as an OR-Library file; if it is none, set `format`)") from None
    grid = split_text(path, text, encoding)
    del text  # It may be large.
    kind, raw = read_cells(grid, source)
    if encoding == GUESSED_ENCODING and not source.encoding:
        raw = raw.noting(
            f"The file is not Unicode, so {encoding} was assumed: if names look wrong, set `encoding`."
        )
    return kind, raw


def read_grid(source: File, sheet_option: str) -> Grid:
    """The cells of a workbook's sheet, or of text whose cells may have spaces in them."""
    if not read_bytes(source.path, 8).startswith(ZIP):
        return split_text(source.path, *_read_text(source), spaces=False)
    if source.format in ("orlib", "tsplib"):
        raise InputError(
            f"{source.path}: the format {source.format} is text, and this is a workbook or an archive"
        )
    from jobs.instances.tables.workbook import read_sheet

    return read_sheet(source.path, read_bytes(source.path), source.sheet, sheet_option)


def _check_choices(source: File) -> None:
    for option, choices in (("format", Format), ("labels", Labels), ("decimal_mark", DecimalMark)):
        if (value := getattr(source, option)) not in (None, *get_args(choices)):
            raise InputError(f"`{option}` must be one of {', '.join(get_args(choices))}, not {value!r}")


def _read_text(source: File) -> tuple[str, str]:
    path = source.path
    check_memory(f"{path}: its lines of text", _COPIES_OF_TEXT * path.stat().st_size)
    data = read_bytes(path)
    if data.startswith(_GZIP):
        data = _unpacked(path, data)
    for mark, what in _UNSUPPORTED.items():
        if data.startswith(mark):
            raise InputError(f"{path}: this is {what}")
    text, encoding = decode(data, path, source.encoding)
    if not text or text.isspace():
        raise InputError(f"{path}: the file is empty")
    return text, encoding


def _unpacked(path: Path, packed: bytes) -> bytes:
    data = io.BytesIO()
    try:
        with gzip.open(io.BytesIO(packed)) as stream:
            while data.write(stream.read(2**24)):
                check_memory(f"{path}: unpacked, its lines of text", _COPIES_OF_TEXT * data.tell())
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{path}: the gzip file is damaged or cut short ({error})") from None
    return data.getvalue()


def _is_orlib(path: Path, text: str) -> bool:
    """Whether three numbers at the top are `n m p`, and not the first row of a table."""
    if not (head := first_line(text)):
        return False
    n, m, p = map(int, head.groups())
    titled = bool(re.search(r"\w", text[: head.start()]))
    if not n or (titled and find_header(split_text(path, text[: head.end()], ""), SHAPES, {})):
        return False
    # With spaces alone it is OR-Library's even if cut short, and must be refused as that.
    if not re.search("[,;\t|]", head[0]) and (p <= n or not titled):
        return True
    starts = re.findall(r"^\W*(\d+)\W+(\d+)", text[head.end() :], re.MULTILINE)
    return (
        1 <= p <= n <= m + 1
        and len(starts) == m
        and all(1 <= int(end) <= n for ends in starts for end in ends)
    )


def _read_array(source: File) -> tuple[str, RawInstance]:
    path = source.path
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except (ValueError, OSError, EOFError, SyntaxError) as error:
        raise InputError(f"{path}: not a readable array of numbers; it may be truncated ({error})") from None
    if source.format in (None, "matrix"):
        return "array", array_raw(
            str(path), array, f"Read {path.name} as a NumPy distance matrix; IDs count from 1."
        )
    is_points = array.ndim == 2 and array.shape[1] == 2 and array.size and array.dtype.kind in "iuf"
    if source.format != "points" or not is_points or not np.isfinite(array).all():
        raise InputError(f"{path}: a .npy file holds a matrix, or points as two columns of finite numbers")
    raw = points_raw(str(path), np.array(array, float), numbered(len(array)), geographic=False)
    return "points", raw.noting(f"Read {path.name} as {len(array):,} points, x and y; IDs count from 1.")
