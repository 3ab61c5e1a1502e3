"""Tables whose values have types (JSON, Parquet, GIS layers, DataFrames), as cells for the table reader."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from jobs.instances.source import File
from jobs.instances.tables.grid import Grid, cell_text
from jobs.instances.tables.roles import parse_columns
from jobs.instances.tables.rows import Row

Columns: TypeAlias = Mapping[Any, Sequence[Any]]
"""The values under each heading. None and NaN are empty cells."""


def grid_of(origin: str, title: str, rows: Iterable[Iterable[Any]], first: int = 0) -> Grid:
    """The rows are numbered from `first`: under a header, the first record is row 1."""
    return Grid(
        origin, title, [Row(number, list(map(cell_text, row))) for number, row in enumerate(rows, first)]
    )


def grid_of_columns(origin: str, title: str, columns: Columns) -> Grid:
    return grid_of(origin, title, [map(str, columns), *zip(*columns.values(), strict=True)])


def columns_of(records: Sequence[Mapping[str, Any]]) -> dict[str, list[Any]]:
    headings = dict.fromkeys(heading for record in records for heading in record)
    return {heading: [record.get(heading) for record in records] for heading in headings}


def with_columns(source: File, roles: dict[str, str]) -> File:
    """The source, with these headings for these roles, beside the others that the user chose."""
    chosen = parse_columns(source.columns) | roles
    return replace(source, columns=",".join(f"{role}={heading}" for role, heading in chosen.items()))
