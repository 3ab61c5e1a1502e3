"""Columns of yes and no, and those that mark the candidate and the existing sites."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.instances.tables.readings import Findings
from jobs.instances.tables.records import Records
from jobs.instances.tables.roles import columns_for

Mask: TypeAlias = NDArray[np.bool_]

YES = {"1", "1.0", "true", "t", "yes", "y", "x", "✓", "ja", "j", "wahr", "oui", "vrai", "si", "sí", "sì"}
YES |= {"sim", "tak", "verdadero", "vero", "waar", "да"}
NO = {"", "-", "0", "0.0", "false", "f", "no", "n", "nein", "falsch", "non", "faux", "nee", "nej", "nie"}
NO |= {"não", "falso", "onwaar", "нет"}


def flag(records: Records, column: int) -> Mask:
    cells = [cell.casefold() for cell in records.grid.texts(column)]
    for row, cell in zip(records.grid.rows, cells, strict=True):
        if cell not in YES and cell not in NO:
            raise records.grid.error(row, column, f"{row.cell(column)!r} is neither yes nor no")
    return np.array([cell in YES for cell in cells])


def flag_columns(records: Records) -> list[int]:
    """The columns with no role yet that hold only yes and no."""
    free = (at for at in range(len(records.headings)) if at not in records.columns.values())
    return [at for at in free if all(row.cell(at).casefold() in _EITHER for row in records.grid.rows)]


_EITHER = YES | NO


def warn_of_unused(records: Records, roles: tuple[str, ...], findings: Findings) -> None:
    """A column with both yes and no may play one of `roles` under a heading that is not known."""
    if not records.chosen.keys().isdisjoint(roles) or not records.columns.keys().isdisjoint(roles):
        return
    for column in flag_columns(records):
        if len(records.grid.rows) > 3 and 0 < flag(records, column).mean() < 1:
            heading = records.headings[column] or str(column + 1)
            uses = " or ".join(f"--columns {role}={heading}" for role in roles)
            if heading.lower() != "key":  # OSMnx numbers parallel edges 0 and 1 in it.
                findings.warnings.append(
                    f"Did not use the flags in the column {heading!r}. "
                    f"Use them with {uses}, or confirm with --columns {roles[0]}=none."
                )


def marked_sites(records: Records, findings: Findings) -> tuple[Mask, Mask]:
    """Which records are candidate sites, and which are existing ones. Those are candidates too."""
    marked: dict[str, Mask] = {}
    for role in ("candidate", "existing"):
        if (column := records.optional(role, among=flag_columns(records))) is not None:
            marked[role] = flag(records, column)
        elif role not in records.chosen and (found := _by_category(records, role)):
            column, marked[role] = found
        if role in marked and (marked[role].any() or role in records.chosen):
            assert column is not None
            records.columns[role] = column
            name = records.grid.column_name(column)
            findings.notes.append(f"Column {name} marks {marked[role].sum():,} {role} sites.")
        else:
            marked.pop(role, None)
    warn_of_unused(records, ("candidate", "existing"), findings)
    everyone = np.ones(len(records.grid.rows), bool)
    existing = marked.get("existing", ~everyone)
    return marked.get("candidate", everyone) | existing, existing


def _by_category(records: Records, role: str) -> tuple[int, Mask] | None:
    """A column of a few words, such as `demand`, `candidate` and `existing`, of which one names the role."""
    first_rows = records.grid.rows[:100]
    for column in range(len(records.headings)):
        if len({row.cell(column).strip() for row in first_rows}) > 4:
            continue
        cells = records.grid.texts(column)
        words = list(set(cells))
        few = column not in (records.columns.get("id"), 0) and 1 < len(words) <= min(4, len(cells) - 1)
        if few and (named := [words[at] for at in columns_for(role, words, exact=True)]):
            return column, np.isin(cells, named)
    return None
