"""Whether `1.250` and `1,250` are a little over one, or over a thousand."""

import re
from collections.abc import Collection, Sequence

from jobs.instances.source import DecimalMark
from jobs.instances.tables.grid import Grid, StoredNumber
from jobs.instances.tables.readings import DECISIVE, HINT, USUAL, Findings, Reading, choose
from jobs.instances.tables.rows import sample
from jobs.instances.tables.spelling import WRITTEN_WITH, marks_that_fit

EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SAMPLE_ROWS = 200


def find_mark(
    grid: Grid, columns: Sequence[int], texts: Collection[str], unit: str | None, findings: Findings
) -> DecimalMark:
    """The decimal mark of `texts`, the numbers in these columns."""
    fits = {mark: sum(map(bool, map(rule.fullmatch, texts))) for mark, rule in WRITTEN_WITH.items()}
    doubtful = [text for text in texts if EITHER.fullmatch(text)]
    if fits["point"] != fits["comma"] or not doubtful:
        return max(fits, key=fits.__getitem__)
    example, signs = doubtful[0], {text[-4] for text in doubtful}
    seen: DecimalMark = "point" if "." in example else "comma"
    other: DecimalMark = "comma" if seen == "point" else "point"
    whole = [abs(int(text)) for text in texts if re.fullmatch(r"-?\d{1,18}", text)]
    bare = [number for number in whole if number] if max(whole, default=0) < 1000 else []
    # A format that pads 9.93 to 9.930 would also pad 740 to 740.000.
    padded = any(text.endswith("0") for text in doubtful)
    gap = bool(bare) and (padded or min(bare) >= 100 or (grid.separator == ";" and seen == "point"))
    shown = _marks_in_other_columns(grid, columns)
    # Spreadsheets separate by semicolons where the comma is the decimal mark.
    customary = len(signs) == 1 and (seen == "point" or grid.separator == ";" or unit == "°")
    suspect = unit in ("m", "ft", "s") or (padded and whole == [0])
    suspect |= seen == "point" and grid.separator == ";" and len(doubtful) > 3
    open_question = unit != "°" and shown != {seen}
    as_decimal = {"": USUAL, "other columns have that decimal mark": DECISIVE * (shown == {seen})}
    as_thousands = {
        "": USUAL * (not customary),
        "other columns have the other decimal mark": DECISIVE * (open_question and shown == {other}),
        "only numbers under 1000 lack the mark": USUAL * (customary and open_question and gap),
        "every mark has three digits after it": HINT * (customary and open_question and suspect and not gap),
    }
    flag = "`decimal_mark` (--decimal-mark {})".format
    readings = [
        Reading(seen, example.replace(",", "."), flag(seen), as_decimal),
        Reading(
            other, f"{re.sub('[.,]', '', example)}, with a thousands separator", flag(other), as_thousands
        ),
    ]
    place = next(
        (grid.place(row, at) for row in sample(grid.rows) for at in columns if example in row.cell(at)),
        grid.origin,
    )
    return choose(place, repr(example), readings, findings)


def _marks_in_other_columns(grid: Grid, columns: Sequence[int]) -> set[DecimalMark]:
    """The marks that columns of numbers show beyond doubt. The first column has IDs such as 1.10."""
    rows, shown = grid.rows[:_SAMPLE_ROWS], set()
    for column in set(range(1, len(rows[0].cells))) - set(columns):
        cells = [row.cell(column) for row in rows]
        fitting = [marks_that_fit(cell) for cell in cells if cell and not isinstance(cell, StoredNumber)]
        if all(fitting):
            shown |= {marks[0] for marks in fitting if len(marks) == 1}
    return shown
