"""Reading client weights: a column of the main file, or a file of their own."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.formats.files import read_grid
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.grid import Grid, Row
from jobs.instances.tables.numbers import Numbers
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.records import MAX_TITLE_ROWS, body
from jobs.instances.tables.roles import columns_for, is_weight
from jobs.instances.tables.spelling import is_number


def read_weights(raw: RawInstance, source: File) -> RawInstance:
    """With the weights that `source` asks for; if it asks for none, with a note on any that it could."""
    if source.weights_column is not None and not isinstance(source.weights, Path):
        raise InputError(f"{source.path}: `weights_column` needs `weights`, the file that has it")
    if source.weights is None:
        headings = raw.table.header.cells if raw.table and raw.table.header else []
        hint = "The column {0!r} is not used; `weights` (--weights {0!r}) would multiply each cost by it."
        return raw.noting(*[hint.format(heading) for heading in headings if is_weight(heading)][:1])
    findings = Findings()
    if isinstance(source.weights, Path):
        if source.weights.suffix.lower() == ".npy":
            note = f"Each client's cost is multiplied by its entry in {source.weights.name}, taken in order."
            return replace(raw, client_weights=_read_array(source.weights, raw)).noting(note)
        grid = read_grid(replace(source, path=source.weights, sheet=None, format=None), "weights")
        heading = source.weights_column
        table, column = _under(heading, grid, findings) if heading else _only_column(grid, raw, findings)
    elif raw.table:
        table, column = raw.table, _column(source.weights, raw.table, raw.table.header)
    else:
        table, column = _under(source.weights, read_grid(source, "sheet"), findings)
        if table.header and table.header.cell(column) in raw.site_ids:
            raise InputError(
                f"{table.origin}: {source.weights!r} was read as a site; leave it out with `leave_out`"
            )
    weights = _of_clients(table, column, raw, source, findings)
    note = f"Each client's cost is multiplied by column {table.column_name(column)} of {table.title}."
    return findings.onto(replace(raw, client_weights=weights).noting(note))


def _read_array(path: Path, raw: RawInstance) -> NDArray[np.floating]:
    try:
        array: NDArray[np.floating] = np.load(path, allow_pickle=False)
    except (ValueError, OSError, EOFError, SyntaxError) as error:
        raise InputError(f"{path}: not a readable array of numbers ({error})") from None
    if array.shape != (clients := len(raw.client_ids),):
        raise InputError(f"{path}: {clients} clients need {clients} weights, not the shape {array.shape}")
    return array


def _headed(heading: str, row: Row | None) -> list[int]:
    return [at for at, cell in enumerate(row.cells if row else ()) if cell.casefold() == heading.casefold()]


def _column(heading: str, grid: Grid, header: Row | None) -> int:
    if len(found := _headed(heading.strip(), header)) > 1:
        raise grid.error(header or grid.rows[0], None, f"{len(found)} columns are headed {heading!r}")
    if not found:
        has = f"; it has {', '.join(header.cells[:12])}" if header else ""
        raise InputError(f"{grid.origin}: the weights {heading!r} are neither a column nor a file{has}")
    return found[0]


def _under(heading: str, grid: Grid, findings: Findings) -> tuple[Grid, int]:
    """The rows below a heading, and its column."""
    top = grid.rows[:MAX_TITLE_ROWS]
    start = next((at for at, row in enumerate(top) if _headed(heading.strip(), row)), 0)
    column = _column(heading, grid, top[start])
    return body(grid, top[start], grid.rows[start + 1 :], findings), column


def _only_column(grid: Grid, raw: RawInstance, findings: Findings) -> tuple[Grid, int]:
    """A file's rows, and its one column of weights: the only one, the second of two, or one headed so."""
    rows = grid.rows
    if len(rows) == 1 and rows[0].end == len(raw.client_ids):
        rows = [Row(rows[0].number, [cell]) for cell in rows[0].cells]
    start = next((at for at, row in enumerate(rows) if any(map(is_number, row.cells))), 0)
    table = body(grid, rows[start - 1] if start else None, rows[start:], findings)
    width, headings = max(row.end for row in table.rows), table.header.cells if table.header else []
    named = [at for at, heading in enumerate(headings) if is_weight(heading)]
    if len(named) != 1 and width > 2:
        raise InputError(
            f"{grid.origin}: say which column to take with `weights_column` (--weights-column HEADING)"
        )
    if len(named) == 1:
        return table, named[0]
    ids_are_last = width == 2 and (columns_for("id", headings) == [1] or not is_number(rows[start].cell(1)))
    return table, 0 if ids_are_last and is_number(rows[start].cell(0)) else width - 1


def _of_clients(
    table: Grid, column: int, raw: RawInstance, source: File, findings: Findings
) -> NDArray[np.floating]:
    """The column's numbers in the clients' order. Rows of other places may hold anything."""
    clients = None if table is raw.table else _clients_of_rows(table, column, raw)
    if clients is not None:
        if others := np.count_nonzero(clients < 0):
            findings.notes.append(f"Left out the rows of {table.title} that are of no client: {others:,}.")
        table = replace(table, rows=[table.rows[at] for at in np.flatnonzero(clients >= 0).tolist()])
        clients = clients[clients >= 0]
    numbers = Numbers(table, [column], replace(source, no_route=None), findings)
    numbers.refuse(~np.isfinite(numbers.values))
    numbers.refuse(numbers.values < 0, "the weight {} is negative".format)
    if clients is None:
        return numbers.values[:, 0]
    weights = np.empty(len(raw.client_ids))
    weights[clients] = numbers.values[:, 0]
    numbers.refuse(
        weights[clients, None] != numbers.values, "this client has {} here, and another later".format
    )
    return weights


def _clients_of_rows(table: Grid, column: int, raw: RawInstance) -> NDArray[np.intp] | None:
    """Each row's client by the first column that names them all, or -1. None if the rows go by order."""
    index = {str(label): client for client, label in enumerate(raw.client_ids)}
    others = [table.texts(at) for at in range(max(row.end for row in table.rows)) if at != column]
    if not others:
        if len(table.rows) != len(index):
            raise InputError(f"{table.origin}: there are {len(table.rows)} weights for {len(index)} clients")
        return None
    ids = max(others, key=lambda cells: len(index.keys() & cells))
    present = set(ids)
    if missing := [label for label in index if label not in present]:
        raise InputError(f"{table.origin}: there is no weight for the client {missing[0]!r}")
    return np.array([index.get(label, -1) for label in ids])
