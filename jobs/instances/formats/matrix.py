"""Distance matrices in tables, with or without IDs above the columns and beside the rows."""

from dataclasses import replace

import numpy as np

from jobs.errors import InputError
from jobs.instances.arrays import matrix_raw
from jobs.instances.instance import Label, listed
from jobs.instances.raw import RawInstance, numbered
from jobs.instances.source import File, Labels
from jobs.instances.tables.extras import EDGE, summaries
from jobs.instances.tables.grid import Grid, first_repeat, missing_id
from jobs.instances.tables.layout import find_labels, find_layout
from jobs.instances.tables.no_route import mark_no_route, mark_zeros
from jobs.instances.tables.numbers import Floats, Numbers
from jobs.instances.tables.places import is_place
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.records import TOTAL, title_note
from jobs.instances.tables.rows import Row
from jobs.instances.tables.units import unit_in

_WHERE: dict[Labels, str] = {
    "both": "IDs for its rows and columns",
    "rows": "IDs for its rows",
    "columns": "IDs for its columns",
    "none": "no IDs",
}


def read_matrix(grid: Grid, source: File, findings: Findings) -> RawInstance:
    layout = find_layout(grid)
    if not layout.columns:
        raise InputError(f"{grid.origin}: found no distances, coordinates or edges")
    labels = source.labels or find_labels(grid.origin, layout)
    header = layout.top if labels in ("both", "columns") else None
    table = replace(grid, header=header, rows=layout.below if header else grid.rows[layout.title_rows :])
    if not table.rows:
        raise InputError(f"{grid.origin}: there are no rows below the header")
    named_rows = labels in ("both", "rows")
    columns = layout.columns[named_rows:]
    if not columns:
        raise InputError(f"{grid.origin}: found IDs, but no distances, coordinates or edges")
    findings.notes += title_note(grid, layout.title_rows)
    findings.notes += [
        f"Left out column {table.column_name(at)}, which is not distances." for at in layout.ignored
    ]
    side = layout.columns[0] if named_rows else None
    numbers = Numbers(
        table, columns, source, findings, unit_in(header.cell(side)) if header and side is not None else None
    )
    _keep_places(numbers, side, source, findings)
    table, columns = numbers.grid, numbers.columns
    client_ids: tuple[Label, ...] = numbered(len(table.rows)) if side is None else table.ids(side)
    site_ids = _column_ids(table, header, columns) if header else numbered(len(columns))
    values = _distances(numbers, client_ids, site_ids, source, findings)
    if len(values) == len(columns) and not values.diagonal().any():
        if labels == "columns":
            client_ids = site_ids
        elif labels == "rows" or _folded(client_ids) == _folded(site_ids):
            site_ids = client_ids
    note = f"Read {grid.title} as a matrix with {_WHERE[labels]}; its sites are {listed(site_ids)}."
    return replace(matrix_raw(grid.origin, values, client_ids, site_ids, note), unit=numbers.unit)


def _keep_places(numbers: Numbers, side: int | None, source: File, findings: Findings) -> None:
    """Drop the rows and columns that `leave_out` names, or else those that are no places by their numbers."""
    table = numbers.grid
    down = [] if side is None else table.texts(side)
    across = [table.header.cell(at) for at in numbers.columns] if table.header else []
    if source.leave_out:
        chosen = {name.strip() for name in source.leave_out.split(",")} - {"none"}
        for name in sorted(chosen - {*down, *across}):
            raise InputError(f"{table.origin}: `leave_out` names {name!r}, which is no row or column")
        numbers.drop(*({at for at, name in enumerate(ids) if name in chosen} for ids in (down, across)))
        return
    values, shared = numbers.values, set(down) & set(across)
    places = [
        {
            at
            for at, name in enumerate(ids)
            if name in shared and (EDGE <= at < len(ids) - EDGE or 0 in lines[at])
        }
        if ids
        else set(range(len(lines)))
        for ids, lines in ((down, values), (across, values.T))
    ]
    rows, columns = summaries(values, places[0]), summaries(values.T, places[1])
    if not down and len(values) > 5 and summaries(values, set()) == {len(values) - 1: "sum"}:
        findings.notes.append("Left out the last row, the sum of the others.")
        numbers.drop({len(values) - 1}, set())
    for kind, ids, found, known in (("row", down, rows, places[0]), ("column", across, columns, places[1])):
        findings.notes += [
            f"Left out the {kind} {ids[at]!r}, the {name} of the others." for at, name in found.items()
        ]
        if ids and TOTAL.fullmatch(ids[-1]) and len(ids) - 1 not in found.keys() | known:
            raise InputError(
                f"{table.origin}: {ids[-1]!r} looks like a {kind} of totals, but is not the others' sum; "
                f"say what it is with `leave_out` (--leave-out {ids[-1]!r} or none)"
            )
    numbers.drop(set(rows), set(columns))
    for kind, ids, found in (("column", across, columns), ("row", down, rows)):
        names = [name for at, name in enumerate(ids) if at not in found]
        lines = numbers.values if kind == "row" else numbers.values.T
        outer = (
            at for at in range(len(names)) if names[at] not in shared and not EDGE <= at < len(names) - EDGE
        )
        extra = {at for at in outer if not is_place(table.origin, kind, names[at], lines, at, findings)}
        if len(extra) < len(names):
            numbers.drop(*((extra, set()) if kind == "row" else (set(), extra)))


def _distances(
    numbers: Numbers,
    client_ids: tuple[Label, ...],
    site_ids: tuple[Label, ...],
    source: File,
    findings: Findings,
) -> Floats:
    values = numbers.values
    codes = np.unique(_folded(client_ids + site_ids), return_inverse=True)[1]
    same_place = np.equal.outer(codes[: len(client_ids)], codes[len(client_ids) :])
    square = len(client_ids) == len(site_ids)
    if (
        square
        and not np.nan_to_num(values.diagonal()).any()
        and int in (type(client_ids[0]), type(site_ids[0]))
    ):
        same_place = np.eye(len(values), dtype=bool)
    elif all(str(label).isdigit() for label in site_ids) and (not square or (values[same_place] > 0).any()):
        same_place[:] = False  # Client 3 need not be site 3.
    mirrored = square and same_place.diagonal().all() and _mirror_triangle(values, findings)
    if not mirrored and not source.no_route and np.isnan(values).any():
        lengths = np.array([len(row.cells) for row in numbers.grid.rows])
        cut_short = np.less_equal.outer(lengths, numbers.columns) & bool(numbers.grid.separator)
        numbers.refuse((cut_short | np.isnan(values).all(axis=0)) & ~same_place)
    mark_no_route(numbers, source, findings, same_place)
    mark_zeros(numbers.grid.origin, values, same_place, source, findings)
    return values


def _mirror_triangle(values: Floats, findings: Findings) -> bool:
    """Fill a half that is all blank or zero from the other half. Return whether there was one."""
    below = np.tri(len(values), k=-1, dtype=bool)
    for matrix in (values, values.T) if len(values) > 2 else ():
        if np.nan_to_num(matrix[-1, :-1]).any():
            continue
        empty = (matrix == 0) | np.isnan(matrix)
        if empty[below].all() and empty[below.T].mean() < 0.5:
            matrix[below] = matrix.T[below]
            findings.notes.append("One triangle of the matrix is empty, so it mirrors the other.")
            return True
    return False


def _folded(ids: tuple[Label, ...]) -> list[str]:
    return [str(label).casefold() for label in ids]


def _column_ids(table: Grid, header: Row, columns: list[int]) -> tuple[Label, ...]:
    ids = tuple(str(header.cell(column)) for column in columns)
    plain = replace(table, header=None)
    if "" in ids:
        raise plain.error(header, columns[ids.index("")], "the ID is empty")
    if gap := missing_id(ids):
        raise plain.error(header, columns[ids.index(gap)], f"{gap!r} is a missing value, not an ID")
    if twins := first_repeat(ids):
        earlier, later = (columns[index] for index in twins)
        raise plain.error(
            header, later, f"duplicate ID {ids[twins[0]]!r}, first used in column {earlier + 1}"
        )
    return ids
