import pytest

from jobs.errors import InputError
from jobs.text import read_text

TEXT = "output: Grüße\nseeds: 2\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_every_encoding_and_line_end_gives_the_same_text(tmp_path, encoding, line_end):
    (tmp_path / "file").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "file") == TEXT


@pytest.mark.parametrize(
    "data, message",
    [
        (None, "file: no such file"),
        (b"\x7fELF\0\0\0\0", "not a text file"),
        (TEXT.encode() + b"\xe9", "line 3: the byte 0xe9 is not UTF-8"),
    ],
)
def test_refusals(tmp_path, data, message):
    if data:
        (tmp_path / "file").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "file")
