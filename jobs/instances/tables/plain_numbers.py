"""Reading millions of plain numbers quickly. Each function leaves NaN for the cells that it cannot read."""

import numpy as np
from numpy.typing import NDArray

from jobs.instances.raw import Indices
from jobs.instances.source import DecimalMark
from jobs.instances.tables.rows import TextBlock

_EXACT_DIGITS = 15
_POWERS = 10.0 ** np.arange(_EXACT_DIGITS + 1)


def short_decimals(block: TextBlock, columns: Indices, mark: DecimalMark | None) -> NDArray[np.float64]:
    """The cells that are up to 15 digits and at most one decimal mark, all at once from their bytes.

    The digits as a whole number and the power of ten are both exact, so their quotient is what `float` gives.
    """
    text = np.frombuffer(block.text.encode() + b"\n" * (_EXACT_DIGITS + 1), np.uint8)
    ends = np.flatnonzero((text == ord(block.separator)) | (text == ord("\n")))[: block.height * block.width]
    starts = np.concatenate([[0], ends[:-1] + 1])
    starts, ends = (edges.reshape(-1, block.width)[:, columns].ravel() for edges in (starts, ends))
    lengths, whole = np.minimum(ends - starts, _EXACT_DIGITS + 1).astype(np.uint8), np.zeros(len(starts))
    digits, marks, decimals = np.zeros((3, len(starts)), np.uint8)
    for at in range(min(lengths.max(), _EXACT_DIGITS)):
        character, inside = text[at:].take(starts), lengths > at
        digit = character - np.uint8(ord("0"))
        is_digit = (digit < 10) & inside
        whole *= 1 + np.uint8(9) * is_digit
        whole += digit * is_digit
        digits += is_digit
        decimals += marks & is_digit
        if mark:
            marks += (character == ord("." if mark == "point" else ",")) & inside
    return np.where(
        (digits > 0) & (marks < 2) & (digits + marks == lengths), whole / _POWERS[decimals], np.nan
    )


def python_floats(cells: list[str], mark: DecimalMark | None) -> NDArray[np.float64]:
    """The cells that Python reads, but for the decimal mark. With no mark, only those that have none."""
    joined = "\0".join(cells).replace("_", "?")
    if mark != "point":
        joined = joined.replace(".", "?").replace(",", "." if mark else "?")
    values: list[float] = []
    remaining = iter(joined.split("\0"))
    while len(values) < len(cells):
        try:
            values.extend(map(float, remaining))
        except ValueError:
            values.append(np.nan)
    return np.array(values)
