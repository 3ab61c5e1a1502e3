"""Tables that could be misread give the distances that they were made from, a warning or an error."""

import numpy as np
import pytest

from tests.jobs.instances.helpers import lengths, refused
from tests.jobs.instances.test_points import haversine
from tests.jobs.instances.test_saved_forms import text

RNG = np.random.default_rng(3)
HOMES, DEPOTS = RNG.uniform(0, 60, (12, 2)), RNG.uniform(0, 60, (6, 2))
TOWNS = [f"{letter}by" for letter in "ABCDEFGHIJKL"]
SITES = [f"{letter}ton" for letter in "MNOPQR"]
WIDE, SQUARE = (np.linalg.norm(HOMES[:, None] - ends, axis=2).round(1) for ends in (DEPOTS, HOMES))
DEGREES = (HOMES / 70 + (110, 59)).round(5)
GREAT_CIRCLES = [[haversine(start, end) for end in DEGREES] for start in DEGREES]
GAPS = np.zeros(WIDE.shape, bool)
GAPS[[0, 2, 3, 5, 8, 9], [1, 4, 2, 5, 3, 1]] = True


def matrix(values, down=TOWNS, across=SITES, corner="Ort"):
    return [[corner, *across], *([name, *row] for name, row in zip(down, values.tolist(), strict=True))]


def pairs(values, header=("origin", "destination", "minutes")):
    return [header, *([TOWNS[i], SITES[j], value] for (i, j), value in np.ndenumerate(values))]


def points(header, values):
    return text(matrix(values, TOWNS, header[1:], header[0]))


@pytest.mark.parametrize("rows", [matrix(WIDE), matrix(SQUARE, TOWNS, TOWNS), pairs(WIDE)])
def test_a_clean_table_gives_no_warning(read, rows):
    assert read(text(rows)).warnings == ()


EXTRA_COLUMNS = {
    "sum": WIDE.sum(axis=1).round(1),
    "mean": WIDE.mean(axis=1).round(2),
    "nearest": WIDE.min(axis=1),
    "range": np.ptp(WIDE, axis=1).round(1),
    "postcodes": RNG.integers(10000, 99999, 12),
    "calls": RNG.integers(1, 60, 12),
    "degrees": DEGREES[:, 1],
}


@pytest.mark.parametrize("extra", EXTRA_COLUMNS)
def test_a_column_that_is_no_site(read, extra):
    content = text(matrix(np.c_[WIDE, EXTRA_COLUMNS[extra]], across=[*SITES, "Muu"]))
    assert lengths(read(content)) == WIDE.tolist()
    assert read(content, leave_out="none").site_ids == (*SITES, "Muu")


@pytest.mark.parametrize(
    "extra", [WIDE.sum(axis=0).round(1), WIDE.max(axis=0), [9000, 25000, 4000, 70000, 12000, 8000]]
)
def test_a_row_that_is_no_client(read, extra):
    content = text(matrix(np.vstack([WIDE, extra]), [*TOWNS, "Razem"])) + "\nŹródło: GUS 2024\n"
    assert lengths(read(content)) == WIDE.tolist()


def test_a_far_place_is_kept_and_a_named_one_is_left_out(read):
    far = np.linalg.norm(HOMES - (300, 200), axis=1).round(1)
    content = text(matrix(np.c_[WIDE, far], across=[*SITES, "Far"]))
    assert (read(content).site_ids[-1], read(content).warnings) == ("Far", ())
    assert lengths(read(content, leave_out="Far, Aby")) == WIDE[1:].tolist()


def test_postcodes_are_ids(read):
    down, across = range(81234, 82434, 100), range(70011, 70611, 100)
    assert lengths(read(text(matrix(WIDE, down, across, 0)))) == WIDE.tolist()
    with refused("row 13, column 1 (zip): 'n/a' is a missing value, not an ID"):
        read(text(matrix(WIDE, [*down[:-1], "n/a"], SITES, "zip")))


TRIANGLES = {
    "zeros below": matrix(np.triu(SQUARE), TOWNS, TOWNS),
    "blanks above": [row[: at + 1] if at else row for at, row in enumerate(matrix(SQUARE, TOWNS, TOWNS))],
    "no IDs": [row[: at + 1] for at, row in enumerate(SQUARE.tolist())],
    "crosses on the diagonal": matrix(np.where(SQUARE, SQUARE.astype(str), "x"), TOWNS, TOWNS),
}


@pytest.mark.parametrize("form", TRIANGLES)
def test_half_a_matrix(read, form):
    assert lengths(read(text(TRIANGLES[form]))) == SQUARE.tolist()


def test_a_markdown_table(read):
    header, *rows = matrix(WIDE)
    content = "".join(f"| {' | '.join(map(str, row))} |\n" for row in [header, ["---:"] * 7, *rows])
    assert lengths(read(content)) == WIDE.tolist()


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("shape", [matrix, pairs])
@pytest.mark.parametrize("cell", ["", "NA", "k.A.", "-1", "0", "99999999", "1e308"])
def test_no_route(read, shape, cell):
    content = text(shape(np.where(GAPS, cell, WIDE.astype(str))))
    guessed, told = read(content), read(content, no_route=cell or "blank")
    assert lengths(guessed) == lengths(told) == np.where(GAPS, np.inf, WIDE).tolist()
    assert "no route" in guessed.warnings[0] and not told.warnings


def test_a_small_code_stays_a_distance_with_a_warning(read):
    instance = read(text(matrix(np.where(GAPS, 999, WIDE))))
    assert lengths(instance)[0][1] == 999 and "--no-route=999" in instance.warnings[0]


def test_one_odd_word_is_refused(read):
    with refused("row 2, column 3 (B): 'far' is not a number...--no-route='far'"):
        read(",A,B\nu,1,far\nv,3,4")


@pytest.mark.parametrize(
    "header, values",
    [
        (["Navn", "Bredde", "Lengde"], DEGREES[:, ::-1]),
        (["Имя", "Долгота", "Люди", "Широта"], np.insert(DEGREES, 1, RNG.integers(99, 9999, 12), axis=1)),
        (["name", "X", "Y"], DEGREES),
    ],
)
def test_degrees_under_other_headings(read, header, values):
    assert np.allclose(lengths(read(points(header, values))), GREAT_CIRCLES, atol=1e-5)


def test_degrees_in_an_unknown_order_are_refused(read):
    with refused("latitude in column 3...latitude in column 2...--columns lon=2,lat=3"):
        read(points(["Nimi", "Pituus", "Leveys"], (DEGREES - (90, 0)).round(5)))


@pytest.mark.parametrize("point, cause", [((0, 0), "geocoders"), ((59.4, 10.3), "swapped")])
def test_a_misplaced_point_is_named(read, point, cause):
    (warning,) = read(points(["name", "lon", "lat"], np.vstack([DEGREES[1:] - (100, 0), point]))).warnings
    assert cause in warning and "Lby" in warning


def test_pairs_under_unknown_headings(read):
    assert lengths(read(text(pairs(WIDE, ("Lähtö", "Kohde", "Matka"))))) == WIDE.tolist()


@pytest.mark.parametrize("kept", [SQUARE < 38, SQUARE.argsort().argsort() < 5], ids=["cutoff", "nearest"])
def test_a_partial_table_of_pairs_is_not_completed(read, kept):
    rows = [[TOWNS[i], TOWNS[j], SQUARE[i, j]] for i, j in np.argwhere(kept) if i != j]
    instance = read(text([["from_id", "to_id", "travel_time"], *rows]))
    order = (list(map(TOWNS.index, ids)) for ids in (instance.client_ids, instance.site_ids))
    assert lengths(instance) == np.where(kept, SQUARE, np.inf)[np.ix_(*order)].tolist()


def test_a_row_of_sums_with_no_ids(read):
    assert lengths(read(text([SITES, *WIDE.tolist(), WIDE.sum(axis=0).round(1).tolist()]))) == WIDE.tolist()


@pytest.mark.parametrize("name, slip", [("Alta", "ALTA"), ("St Ives", "St  Ives."), ("17", "17.0")])
def test_ids_that_differ_by_a_slip_give_a_warning(read, name, slip):
    (warning,) = read(f"u,v,length\n{name},b,1\nb,c,2\nc,{slip},4").warnings
    assert f"{name!r} and {slip!r}" in warning
