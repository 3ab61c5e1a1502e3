"""Recognising what a table holds, by its headings or else by its shape."""

from dataclasses import replace

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.links import read_links
from jobs.instances.formats.matrix import read_matrix
from jobs.instances.formats.points import read_points
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.extras import without_footer
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.kinds import find_records
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.records import (
    GLOBE,
    LINKS,
    MAX_TITLE_ROWS,
    PLANE,
    Records,
    Shape,
    find_header,
    how_to_choose,
    under_header,
    without_header,
)
from jobs.instances.tables.roles import OPTIONAL_ROLES, columns_for, parse_columns
from jobs.instances.tables.rows import sample
from jobs.instances.tables.spelling import is_number

SHAPES: list[Shape] = [LINKS, GLOBE, PLANE]
_SHAPES_OF: dict[str | None, list[Shape]] = {
    None: SHAPES,
    "points": [GLOBE, PLANE],
    "pairs": [LINKS],
    "edges": [LINKS],
    "matrix": [],
}


@np.errstate(all="ignore")  # Evidence is also computed from cells such as 1e308.
def read_table(grid: Grid, source: File) -> tuple[str, RawInstance]:
    """The kind of table ("points", "links" or "matrix"), and its raw instance."""
    if not grid.rows:
        raise InputError(f"{grid.origin}: it is empty")
    findings = Findings()
    grid = without_footer(grid, findings)
    records = _find_records(grid, source, parse_columns(source.columns), findings)
    if not records:
        return "matrix", findings.onto(read_matrix(grid, source, findings))
    if records.shape == LINKS:
        return "links", findings.onto(read_links(records, source, findings))
    return "points", findings.onto(read_points(records, source, findings))


def _find_records(grid: Grid, source: File, chosen: dict[str, str], findings: Findings) -> Records | None:
    shapes = _SHAPES_OF[source.format or ("matrix" if source.labels else None)]
    if not shapes:
        return None
    if needed := chosen.keys() - OPTIONAL_ROLES:
        shapes = [shape for shape in shapes if needed <= set(shape)]
        if not shapes:
            raise InputError(
                f"columns: the roles {', '.join(chosen)} do not fit {source.format or 'one table'}"
            )
    told = bool(source.format or chosen)
    found = find_header(grid, shapes, chosen)
    if found and (told or not _heads_matrix(grid, found[0])):
        return under_header(grid, *found, chosen, findings)
    if told:
        return without_header(grid, shapes[-1], chosen, findings)
    if found:
        return None
    last, some = grid.rows[-1], replace(grid, rows=sample(grid.rows))
    if last.end == 3 and is_number(last.cells[2]) and not any(is_number(row.cell(1)) for row in some.rows):
        return without_header(grid, LINKS, chosen, findings)
    if records := find_records(grid, findings):
        return records
    _refuse_near_miss(grid)
    _refuse_bare_columns(some)
    return None


def _heads_matrix(grid: Grid, header: int) -> bool:
    """Whether headings such as x and y name places: they come again down the side, or spell the alphabet."""
    across = {cell for cell in grid.rows[header].cells[1:] if cell}
    down = set(replace(grid, rows=grid.rows[header + 1 : header + len(across) + 2]).texts(0))
    return across == down or {"a", "b", "c", "d"} <= {cell.lower() for cell in across}


def _refuse_near_miss(grid: Grid) -> None:
    """A table with only some of the headings that it needs would pass for a matrix."""
    for index, row in enumerate(grid.rows[:MAX_TITLE_ROWS]):
        if any(map(is_number, row.cells)) or row.end < grid.rows[-1].end or _heads_matrix(grid, index):
            continue
        has = {role for role in (*GLOBE, *PLANE) if columns_for(role, row.cells, exact=True)}
        if has & set(GLOBE):
            raise _lacking(grid, index, GLOBE)
        if has and row.end <= 4:
            raise _lacking(grid, index, PLANE)
        # The corner of a matrix may well say `distance`.
        has_ends = columns_for("from", row.cells) and columns_for("to", row.cells) and row.end <= 4
        if has_ends or columns_for("distance", row.cells[1:], exact=True):
            raise _lacking(grid, index, LINKS)


def _lacking(grid: Grid, index: int, shape: Shape) -> InputError:
    row = grid.rows[index]
    missing = [role for role in shape if not columns_for(role, row.cells)] or shape
    cause = f"no column is headed {' or '.join(map(repr, missing))} in {row.cells[:12]}"
    return grid.error(row, None, f"{cause}; {how_to_choose(*missing)}, or set `format` to matrix")


def _refuse_bare_columns(grid: Grid) -> None:
    """With no header, two or three columns can be points or edges as well as a matrix."""
    rows = [[cell for cell in row.cells if cell] for row in grid.rows]
    width = len(rows[-1])
    full = [cells for cells in rows if len(cells) == width]
    headed = any(row.end >= grid.rows[-1].end and not is_number(row.cells[row.end - 1]) for row in grid.rows)
    if len(full) <= width or width not in (2, 3) or headed or not grid.rows[0].cell(0):
        return
    if width == 3 and is_number(full[-1][0]):
        ends = [cell for cells in full for cell in cells[:2]]
        if not all(end.isdecimal() for end in ends):
            return
        # The ends of edges name every node, and mostly two different ones.
        nodes = set(map(int, ends))
        every_node = min(nodes) <= 1 and len(nodes) > max(nodes) - min(nodes)
        if not (every_node and all(cells[0] != cells[1] for cells in full)) and len(full) <= 20:
            return
    raise InputError(
        f"{grid.origin}: {width} columns with no header could be points, edges or a matrix; add a "
        "header such as `name,x,y` or `from,to,length`, or say which with `format` (--format)"
    )
