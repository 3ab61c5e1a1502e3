"""The numbers of the benchmark formats, which white space separates."""

import re
from collections.abc import Iterator
from itertools import islice
from math import isfinite
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError

_CHUNK = 2**22


class NumberText:
    """The numbers in a stretch of a file's text that starts on line `first_line`."""

    def __init__(self, path: Path | str, text: str, first_line: int = 1) -> None:
        self._path, self._text, self._first_line = path, text, first_line
        try:
            chunks = [np.array(chunk.split(), float) for chunk in _chunks(text)]
        except ValueError:
            chunks = [np.array([np.nan])]
        self.numbers: NDArray[np.float64] = np.concatenate([np.empty(0), *chunks])
        if not np.isfinite(self.numbers).all():
            index, word = next(
                (i, word[0]) for i, word in enumerate(self._words()) if not _is_number(word[0])
            )
            raise self.error(index, f"{word[:40]!r} is not a number")

    def error(self, index: int, cause: str) -> InputError:
        """An error on the line of the number with this index."""
        word = next(islice(self._words(), index, None))
        line = self._first_line + self._text.count("\n", 0, word.start())
        return InputError(f"{self._path}, line {line}: {cause}")

    def check_lines(self, width: int, shape: str) -> None:
        """Refuse a line that has other than `width` numbers."""
        line = rf"(?![^\S\n]*(?:\S+(?:[^\S\n]+\S+){{{width - 1}}}[^\S\n]*)?$)"
        if bad := re.search(f"^{line}.*", self._text, re.MULTILINE):
            number = self._first_line + self._text.count("\n", 0, bad.start())
            cut = "" if self._text[bad.end() :].strip() else "; the file may be truncated"
            raise InputError(
                f"{self._path}, line {number}: expected `{shape}`, not {bad[0].strip()[:40]!r}{cut}"
            )

    def _words(self) -> Iterator[re.Match[str]]:
        return re.finditer(r"\S+", self._text)


def _chunks(text: str) -> Iterator[str]:
    """Whole lines, a few megabytes at a time: as strings, all the words at once would take far more."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        yield text[start:end]
        start = end


def _is_number(word: str) -> bool:
    try:
        return isfinite(float(word))
    except ValueError:
        return False
