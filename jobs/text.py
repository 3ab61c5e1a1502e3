"""Reading text files as people save them."""

import codecs
import re
import unicodedata
from pathlib import Path

from jobs.errors import InputError

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
GUESSED_ENCODING = "Windows-1252"
"""Assumed for text that is not Unicode: nothing in a file tells one code page from another."""


def read_text(path: Path | str) -> str:
    """The text of a file in any usual encoding, with plain line ends and no byte-order mark."""
    return decode(read_bytes(path), path)[0]


def read_bytes(path: Path | str, limit: int = -1) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(limit)
    except OSError as error:
        raise unreadable(path, error) from None


def unreadable(path: Path | str, error: OSError) -> InputError:
    cause = "no such file" if isinstance(error, FileNotFoundError) else f"cannot be read: {error.strerror}"
    return InputError(f"{path}: {cause}")


def decode(data: bytes, path: Path | str, encoding: str | None = None) -> tuple[str, str]:
    """The text of a file's bytes, and the name of its encoding. A byte-order mark outranks `encoding`."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_encoding(data)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{path}: there is no encoding named {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"the byte {data[error.start]:#04x} is not {encoding} text"
        raise InputError(f"{path}, line {line}: {cause}; save the file with the encoding UTF-8") from None
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file")
    # Old Windows tools end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text) if "\r\r" in text else text.replace("\r\n", "\n")
        text = text.replace("\r", "\n")
    return unicodedata.normalize("NFC", text), encoding


def _unmarked_encoding(data: bytes) -> str:
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) // 8:
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    if data.isascii():
        return "UTF-8"
    # UTF-8 with a stray byte is still UTF-8, and to be refused: as a code page, all its accents would garble.
    text = data.decode(errors="replace")
    invalid = text.count("\ufffd") - data.count("\ufffd".encode())
    valid = len(text) - len(text.encode("ascii", "ignore")) - invalid
    return "UTF-8" if valid >= invalid else GUESSED_ENCODING
