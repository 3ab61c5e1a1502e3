"""Every kind of table, in every form that people save one, gives the instance of the clean file."""

import csv
import io
import unicodedata

import pytest

from tests.jobs.instances.helpers import lengths, refused, workbook

TRACT, TOWN = "060750479.01", "Älvby, north"
TABLES = {
    "plane": [["name", "x", "y"], [TRACT, 0.5, 0], [TOWN, 1200.5, 0], ["C", 3.5, 4]],
    "globe": [["id", "latitude", "longitude"], [TRACT, 47.125, -8.5], [TOWN, 47.25, 8], ["C", 46, 9]],
    "matrix": [["client", "A", TOWN, "C"], [TRACT, 1200.5, 2, 3], ["b", 4, 5.25, 6], ["c", 7, 8, 9]],
    "pairs": [["origin", "destination", "distance"], [TRACT, TOWN, 1200.5], ["b", TOWN, 2], ["b", "C", 3]],
    "edges": [["from", "to", "length"], [TRACT, TOWN, 1200.5], [TOWN, "C", 2.25], ["C", "D", 3]],
}


def text(rows, number=str, **dialect):
    out = io.StringIO()
    cells = ([cell if isinstance(cell, str) else number(cell) for cell in row] for row in rows)
    csv.writer(out, **{"lineterminator": "\n"} | dialect).writerows(cells)
    return out.getvalue()


def decimal_comma(value):
    return str(value).replace(".", ",")


FORMS = {
    "bom": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16 with tabs": lambda rows: text(rows, delimiter="\t", lineterminator="\r\n").encode("utf-16"),
    "utf-16 with no mark": lambda rows: text(rows).encode("utf-16-be"),
    "code page": lambda rows: text(rows).encode("cp1252"),
    "decomposed accents": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "old mac line ends": lambda rows: text(rows, lineterminator="\r"),
    "semicolons": lambda rows: text(rows, delimiter=";"),
    "decimal commas": lambda rows: text(rows, decimal_comma, delimiter=";"),
    "quoted decimal commas": lambda rows: text(rows, decimal_comma),
    "thousands": lambda rows: text(rows, "{:,}".format),
    "spaces": lambda rows: text(rows, delimiter=" "),
    "declared separator": lambda rows: "sep=;\n" + text(rows, delimiter=";"),
    "all quoted": lambda rows: text(rows, quoting=csv.QUOTE_ALL),
    "empty rows": lambda rows: text([[], *rows[:2], [], ["", "", ""], *rows[2:], [" "]]),
    "title": lambda rows: text([["Plan, 2024 (draft)"], ["Exported", "today"], [], *rows]),
    "title over decimal commas": lambda rows: "Plan, 2024\n" + text(rows, decimal_comma, delimiter=";"),
    "capitals": lambda rows: text(
        [[cell.upper() if cell.islower() else cell for cell in rows[0]], *rows[1:]]
    ),
    "extra columns": lambda rows: text(
        [[*rows[0], "Checked by", "population"], *([*r, "me", 7] for r in rows[1:])]
    ),
    "trailing separators": lambda rows: text([[*row, ""] for row in rows]),
    "workbook": lambda rows: workbook(Data=rows),
    "workbook with notes": lambda rows: workbook(
        Notes=[["Read me"]], Data=[["Plan"], [], *([None, *r] for r in rows)]
    ),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", TABLES)
def test_same_instance(read, kind, form):
    clean, saved = read(text(TABLES[kind])), read(FORMS[form](TABLES[kind]), "saved.xlsx")
    assert saved.client_ids[0] == TRACT and TOWN in saved.site_ids
    assert saved.digest == clean.digest


@pytest.mark.parametrize("save", [text, lambda rows: workbook(Data=rows)])
@pytest.mark.parametrize("cell, cause", [("", "the cell is empty"), ("n/a", "'n/a' is not a number")])
@pytest.mark.parametrize("kind", ["plane", "globe"])
def test_a_bad_cell_is_refused_with_its_place(read, kind, cell, cause, save):
    rows = [row.copy() for row in TABLES[kind]]
    rows[2][2] = cell
    with refused(f"input.xlsx...row 3, column 3 ({rows[0][2]}): {cause}"):
        read(save(rows), "input.xlsx")


@pytest.mark.parametrize("kind", TABLES)
def test_a_row_of_totals_is_refused(read, kind):
    with refused("'Total' looks like a row of totals"):
        read(text([*TABLES[kind], ["Total", *[9] * (len(TABLES[kind][0]) - 1)]]))


@pytest.mark.parametrize(
    "content, by_mark",
    [
        ('name,x,y\na,0,0\nb,"1,250",0', {"point": 1250, "comma": 1.25}),
        ("name;x;y\na;980;0\nb;1.250;0", {"point": 978.75, "comma": 270}),
    ],
)
def test_an_ambiguous_number_needs_the_decimal_mark(read, content, by_mark):
    with refused("row 3, column 2 (x): ...could be 1.250 or 1250...--decimal-mark"):
        read(content)
    for mark, distance in by_mark.items():
        assert lengths(read(content, decimal_mark=mark))[0][1] == distance


def test_a_code_page_is_noted_and_can_be_named(read):
    content = "name,x,y\nČačak,0,0\nNiš,3,4".encode("cp1250")
    assert any("Windows-1252 was assumed" in note for note in read(content).notes)
    assert read(content, encoding="cp1250").site_ids == ("Čačak", "Niš")


def test_sheets_are_chosen_by_name_or_number(read):
    book = workbook(Homes=TABLES["plane"], Depots=[["name", "x", "y"], ["D", 0.5, 7], ["E", 0.5, 9]])
    with refused("choose one of the sheets ['Homes', 'Depots'] with `sheet`"):
        read(book, "book.xlsx")
    assert lengths(read(book, "book.xlsx", sheet="homes", sites=book, sites_sheet="2"))[0] == [7, 9]
    with refused("there is no sheet 'Roads'"):
        read(book, "book.xlsx", sheet="Roads")


@pytest.mark.parametrize(
    "content, options, message",
    [
        ("", {}, "input.csv: the file is empty"),
        ("name,x,y\n", {}, "no rows below the header"),
        ('name,x,y\n"a,1,2\nb,3,4\n', {}, "row 2: a quotation mark opens a cell and is never closed"),
        ("name,x,y\na,1,5,2,5\n", {}, "row 2: 5 cells, but 3 headings"),
        (
            "name;x;y\na;1,5;2,5\nb;3.5;4",
            {},
            "row 3, column 2 (x): '3.5' does not fit the table's decimal comma",
        ),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", {}, "save it as .xlsx or CSV"),
        (b"PK\x03\x04 cut short", {}, "not a readable .xlsx workbook"),
        ("x,y\n1,2", {"sheet": "A"}, "`sheet` applies to .xlsx workbooks"),
        ("x,y\n1,2", {"directed": True}, "`directed` does not apply"),
        ("x,y\n1,2", {"format": "shape"}, "`format` must be one of points"),
        ("x,y\n1,2", {"columns": "z=x"}, "is not ROLE=COLUMN"),
        ("x,y\n1,2", {"encoding": "klingon"}, "no encoding named 'klingon'"),
    ],
)
def test_refusals(read, content, options, message):
    with refused(message):
        read(content, **options)
