"""Distance matrices in tables, with or without IDs above the columns and beside the rows."""

from dataclasses import replace

from jobs.errors import InputError
from jobs.instances.arrays import matrix_raw
from jobs.instances.instance import Label, listed
from jobs.instances.raw import RawInstance, numbered
from jobs.instances.source import File, Labels
from jobs.instances.tables.grid import Grid, Row, first_repeat
from jobs.instances.tables.layout import find_labels, find_layout
from jobs.instances.tables.numbers import Numbers
from jobs.instances.tables.records import body, title_note

_WHERE: dict[Labels, str] = {
    "both": "IDs for its rows and columns",
    "rows": "IDs for its rows",
    "columns": "IDs for its columns",
    "none": "no IDs",
}


def read_matrix(grid: Grid, source: File) -> RawInstance:
    layout = find_layout(grid)
    if not layout.columns:
        raise InputError(f"{grid.origin}: found no distances, coordinates or edges")
    labels = source.labels or find_labels(grid.origin, layout)
    header = layout.top if labels in ("both", "columns") else None
    table = body(grid, header, layout.below if header else [layout.top, *layout.below])
    named_rows = labels in ("both", "rows")
    columns = layout.columns[named_rows:]
    if not columns:
        raise InputError(f"{grid.origin}: found IDs, but no distances, coordinates or edges")
    numbers = Numbers(table, columns, source.decimal_mark)
    values = numbers.distances()
    client_ids: tuple[Label, ...] = table.ids(layout.columns[0]) if named_rows else numbered(len(values))
    site_ids = _column_ids(table, header, columns) if header else numbered(len(columns))
    if len(values) == len(columns) and not values.diagonal().any():
        if labels == "columns":
            client_ids = site_ids
        elif labels == "rows" or _folded(client_ids) == _folded(site_ids):
            site_ids = client_ids
    notes = [f"Read {grid.title} as a matrix with {_WHERE[labels]}; its sites are {listed(site_ids)}."]
    notes += [*title_note(grid, layout.title_rows), *numbers.notes]
    notes += [f"Left out column {table.column_name(at)}, which is not distances." for at in layout.ignored]
    return matrix_raw(grid.origin, values, client_ids, site_ids, *notes)


def _folded(ids: tuple[Label, ...]) -> list[str]:
    return [str(label).casefold() for label in ids]


def _column_ids(table: Grid, header: Row, columns: list[int]) -> tuple[Label, ...]:
    ids = tuple(str(header.cell(column)) for column in columns)
    plain = replace(table, header=None)
    if "" in ids:
        raise plain.error(header, columns[ids.index("")], "the ID is empty")
    if twins := first_repeat(ids):
        earlier, later = (columns[index] for index in twins)
        raise plain.error(
            header, later, f"duplicate ID {ids[twins[0]]!r}, first used in column {earlier + 1}"
        )
    if ids[-1].casefold() in ("total", "sum"):
        raise plain.error(
            header, columns[-1], f"{ids[-1]!r} looks like a column of totals; remove or rename it"
        )
    return ids
