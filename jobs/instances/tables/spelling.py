"""Numbers as people write them: with a decimal point or comma, and marks between thousands."""

import re
import unicodedata

from jobs.instances.source import DecimalMark
from jobs.instances.tables.units import amounts, angle


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} '\u2019]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:e[+-]?\d+)?|inf|infinity)", re.I)


WRITTEN_WITH: dict[DecimalMark, re.Pattern[str]] = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_TO_PYTHON = {"point": str.maketrans("", "", ", '\u2019"), "comma": str.maketrans(",", ".", ". '\u2019")}
NO_VALUE = re.compile(
    r"|#?n[/.]?a\.?|<na>|nan|null|none|nil|\\n|unreachable|no route|[-\u2013\u2014]+|\?", re.IGNORECASE
)
FORMULA_ERROR = re.compile(r"#[^\W\d][\w/ ]*[!?]|#N/[AD]|#NV|Err:\d+", re.IGNORECASE)


def plain(cell: str) -> str:
    if cell.isascii():
        return cell
    return unicodedata.normalize("NFKC", cell.replace("\u2212", "-").replace("\u221e", "inf").rstrip("°"))


def marks_that_fit(cell: str) -> list[DecimalMark]:
    return [mark for mark, pattern in WRITTEN_WITH.items() if pattern.fullmatch(plain(cell))]


def to_float(text: str, mark: DecimalMark) -> float:
    return float(text.translate(_TO_PYTHON[mark]))


def is_number(cell: str) -> bool:
    """Whether a cell is a number, also with a unit or as an angle. `5N` and `5m` may well be names."""
    if marks_that_fit(cell):
        return True
    return bool(re.search(r"\d[ .,:°º]", cell) and (amounts(plain(cell)) or angle(cell)))


def is_missing(cell: str) -> bool:
    return bool(NO_VALUE.fullmatch(cell) or FORMULA_ERROR.fullmatch(cell))


def rough_value(cell: str) -> float:
    """A cell's number before the table's decimal mark is known, good enough for evidence; or NaN."""
    if marks := marks_that_fit(cell):
        return to_float(plain(cell), marks[0])
    found = angle(cell) if is_number(cell) else None
    return found[0] if found else float("nan")
