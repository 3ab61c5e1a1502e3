"""Walking a large matrix in pieces, so that temporary arrays stay small."""

from collections.abc import Iterator

_BLOCK_ENTRIES = 2**20


def row_blocks(rows: int, columns: int) -> Iterator[slice]:
    """Consecutive ranges of rows, each with about a million entries."""
    step = max(1, _BLOCK_ENTRIES // max(1, columns))
    for start in range(0, rows, step):
        yield slice(start, min(start + step, rows))
