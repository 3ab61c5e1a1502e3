"""A long file, whose rows stay text, gives what the same rows give as cells."""

import csv

import numpy as np
import pytest

from jobs.instances import load
from jobs.instances.source import File
from jobs.instances.tables import delimited
from jobs.instances.tables.plain_numbers import short_decimals
from jobs.instances.tables.rows import TextBlock
from tests.jobs.instances.helpers import lengths, refused
from tests.jobs.instances.test_saved_forms import FORMS, text

LENGTHS = np.random.default_rng(0).uniform(1, 2000, (130, 4)).round(2).tolist()
SITES = ["A", "Älvby, north", "C", "D"]
TABLES = {
    "matrix": [["client", *SITES], *([f"c{at}", *row] for at, row in enumerate(LENGTHS))],
    "pairs": [["origin", "destination", "distance"]]
    + [[f"c{at}", *pair] for at, row in enumerate(LENGTHS) for pair in zip("ABCD", row, strict=True)],
}
SAVED = {name: save for name, save in FORMS.items() if "workbook" not in name} | {
    "quoted names": lambda rows: text(rows, quoting=csv.QUOTE_NONNUMERIC),
    "spaces after commas": lambda rows: text(rows).replace(",1", ", 1"),
    "exponents": lambda rows: text(rows, "{:.18e}".format),
    "units": lambda rows: text(rows, "{} km".format),
    "footer": lambda rows: text(rows) + "\nSource: a router\n",
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(delimited, "_LONG_TEXT", 0)
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 200)
    monkeypatch.setattr("jobs.instances.tables.numbers._FIRST_CELLS", 20)


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("kind", TABLES)
def test_every_form(tmp_path, kind, form):
    content = SAVED[form](TABLES[kind])
    (tmp_path / "long.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    instance = load(File(tmp_path / "long.csv"), fresh=True)
    assert lengths(instance) == LENGTHS
    assert instance.client_ids == tuple(f"c{at}" for at in range(130))
    assert not instance.warnings


@pytest.mark.parametrize(
    "row, message",
    [
        (["c64", 1, "far", 3, 4], "row 66, column 3 (Älvby, north): 'far' is not a number"),
        (["c64", 1, 2, 3, 4, 5], "row 66, column 6: this row goes on"),
        (["c64", 1, 2, 3], "row 66, column 5 (D): the cell is empty"),
        (["c3", 1, 2, 3, 4], "row 66, column 1 (client): duplicate ID 'c3', first used in row 5"),
        (["c64", 1, 2, 3, "4,5"], "row 66, column 5 (D): '4,5' does not fit the table's decimal point"),
    ],
)
def test_a_fault_in_the_middle_has_its_place(read, row, message):
    with refused(message):
        read(text([*TABLES["matrix"][:65], row, *TABLES["matrix"][66:]]))


def test_no_route_and_a_name_of_several_lines_in_the_middle(read):
    instance = read(text([*TABLES["matrix"][:65], ["a\n" * 200, 1, "", "NA", 4], *TABLES["matrix"][66:]]))
    assert lengths(instance) == [*LENGTHS[:64], [1, np.inf, np.inf, 4], *LENGTHS[65:]]


def test_short_decimals_are_exactly_those_of_float():
    rng = np.random.default_rng(1)
    good = [f"{rng.uniform(0, 10 ** rng.integers(7)):.{rng.integers(9)}f}" for _ in range(2000)] + [
        "5.",
        ".5",
    ]
    bad = ["", ".", "1.2.3", "-1", "1e3", " 1", "é", "1234567890123456"]
    block = TextBlock("\n".join(f"é;{cell}" for cell in good + bad), ";", 1, len(good + bad), 2)
    np.testing.assert_array_equal(
        short_decimals(block, [1], "point"), [*map(float, good), *[np.nan] * len(bad)]
    )
