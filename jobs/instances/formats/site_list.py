"""Lists of the IDs that are candidate sites: in a column, on a line, or marked in a table."""

from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.points import id_column
from jobs.instances.instance import listed
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.flags import marked_sites
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.readings import Findings
from jobs.instances.tables.records import MAX_TITLE_ROWS, Records, body
from jobs.instances.tables.roles import parse_columns
from jobs.instances.tables.rows import Row


def listed_sites(raw: RawInstance, grid: Grid, source: File) -> RawInstance:
    """Keep the sites whose IDs are in the grid. Letter case counts only where it tells two sites apart."""
    exact = {str(label): index for index, label in enumerate(raw.site_ids)}
    folded = {label.casefold(): index for label, index in exact.items()}
    if len(folded) < len(exact):
        folded = {}

    def find(cell: str) -> int | None:
        return exact.get(cell, folded.get(cell.casefold()))

    def split(row: Row) -> Row:
        words = row.cells[0].split()
        spaced = row.end == 1 and find(row.cells[0]) is None and all(find(word) is not None for word in words)
        return Row(row.number, words) if spaced else row

    rows, findings = list(map(split, grid.rows)), Findings()
    hits = [[find(cell) is not None for cell in row.cells if cell] for row in rows]
    start = next((at for at, found in enumerate(hits[:MAX_TITLE_ROWS]) if any(found)), None)
    if start is None:
        raise InputError(f"{grid.origin}: expected a list of site IDs, such as {listed(raw.site_ids)}")
    header, rows = rows[start - 1] if start else None, rows[start:]
    named = not all(label.isdigit() for label in exact)
    headings = header.end if header else 0
    if headings <= 1 and (len(rows) == 1 or (named and all(map(all, hits[start:])))):
        rows = [Row(row.number, [cell]) for row in rows for cell in row.cells if cell]
    table = body(grid, header, rows, findings)
    column = id_column(table, {str(at): at for at, cell in enumerate(rows[0].cells) if find(cell) is None})
    if column is None:
        column = next(at for at, cell in enumerate(rows[0].cells) if find(cell) is not None)
    found = [find(label) for label in table.ids(column, unique=False)]
    if None in found:
        row = table.rows[found.index(None)]
        raise table.error(row, column, f"{row.cell(column)!r} is not a site of {raw.origin}")
    heading = header.cell(column) if header else ""
    if close := get_close_matches(
        heading.casefold(), [label for label in folded if not label[-1].isdigit()], 1, 0.85
    ):
        findings.warnings.append(
            f"Took {heading!r} in {grid.title} as a heading, not as the site {close[0]!r}."
        )
    elif heading.isdigit():
        findings.warnings.append(f"Took {heading!r} in {grid.title} as a heading: it is no site.")
    candidate, existing = marked_sites(
        Records(table, (), {"id": column}, parse_columns(source.columns)), findings
    )
    sites = np.array(found)
    kept = list(dict.fromkeys(sites[candidate]))
    if not kept:
        raise InputError(f"{grid.origin}: no site is marked as a candidate")
    under = f", under the heading {heading!r}" if heading else ""
    findings.notes.append(
        f"The candidate sites are the {len(kept):,} in column {column + 1} of {grid.title}{under}."
    )
    opened = dict.fromkeys((*raw.existing, *(raw.site_ids[site] for site in sites[existing])))
    return findings.onto(replace(raw, existing=tuple(opened)).with_sites(np.array(kept)))
