"""Walking a large matrix in pieces, so that temporary arrays stay small."""

from collections.abc import Iterator

_BLOCK_ENTRIES = 2**20
_TILE_ROWS, _TILE_COLUMNS = 32, 2**14


def row_blocks(rows: int, columns: int) -> Iterator[slice]:
    """Consecutive ranges of rows, each with about a million entries."""
    step = max(1, _BLOCK_ENTRIES // max(1, columns))
    for start in range(0, rows, step):
        yield slice(start, min(start + step, rows))


def tiles(rows: int, columns: int) -> Iterator[tuple[slice, slice]]:
    """Ranges of rows and of columns whose entries fit in the processor's cache, row range by row range.

    Points on demand are fetched once for all rows of a tile, and a network needs only those rows at a time.
    """
    for top in range(0, rows, _TILE_ROWS):
        for left in range(0, columns, _TILE_COLUMNS):
            yield slice(top, min(top + _TILE_ROWS, rows)), slice(left, min(left + _TILE_COLUMNS, columns))
