from decimal import Decimal
from math import inf, nan

import numpy as np
import pytest

from jobs.instances import from_matrix, make_case
from tests.jobs.instances.helpers import lengths, refused

SQUARE = [[0, 5, 7], [4, 0, 3], [7, 2, 0]]
WIDE = [[9, 5, 7], [4, 8, 3]]
RECTANGLE = ",A,B\nu,1,2\nv,3,4\nw,6,5"


@pytest.mark.parametrize(
    "content, matrix, client_ids, site_ids",
    [
        ("0,5,7\n4,0,3\n7,2,0", SQUARE, (1, 2, 3), (1, 2, 3)),
        ("0 5  7\n4 0  3\n7 2  0", SQUARE, (1, 2, 3), (1, 2, 3)),
        ("Road times\n0,5,7\n4,0,3\n7,2,0", SQUARE, (1, 2, 3), (1, 2, 3)),
        (",x,y,z\nx,0,5,7\ny,4,0,3\nz,7,2,0", SQUARE, "xyz", "xyz"),
        (",A,B,C\na,0,5,7\nb,4,0,3\nc,7,2,0", SQUARE, "abc", "abc"),
        ("km,c,a,b\na,7,0,5\nb,3,4,0\nc,0,7,2", SQUARE, "abc", "abc"),
        ("a,b,c\n0,5,7\n4,0,3\n7,2,0", SQUARE, "abc", "abc"),
        ("a,0,5,7\nb,4,0,3\nc,7,2,0", SQUARE, "abc", "abc"),
        ("a b c\na 0 5 7\nb 4 0 3\nc 7 2 0", SQUARE, "abc", "abc"),
        (",0,1,2\n0,0,5,7\n1,4,0,3\n2,7,2,0", SQUARE, "012", "012"),
        ("0,1,2\n0,5,7\n4,0,3\n7,2,0", SQUARE, "012", "012"),
        ("9,5,7\n4,8,3", WIDE, (1, 2), (1, 2, 3)),
        ("id,7,8,9\n4,9,5,7\n2,4,8,3", WIDE, "42", "789"),
        ("Gemeinde,A,B,C\nu,9,5,7\nv,4,8,3", WIDE, "uv", "ABC"),
        ("A,B,C,client\n9,5,7,u\n4,8,3,v", WIDE, "uv", "ABC"),
        ("id,name,A,B,C,seen\n4,u,9,5,7,\n2,v,4,8,3,yes", WIDE, "42", "ABC"),
        ("from/to,North,East,West\nu,9,5,7\nv,4,8,3", WIDE, "uv", ("North", "East", "West")),
        (",A,B\nu,1,inf\nv,3,4", [[1, inf], [3, 4]], "uv", "AB"),
        (lambda path: np.save(path.open("wb"), np.asfortranarray(WIDE)), WIDE, (1, 2), (1, 2, 3)),
    ],
)
def test_layouts(read, content, matrix, client_ids, site_ids):
    instance = read(content)
    assert (instance.client_ids, instance.site_ids) == (tuple(client_ids), tuple(site_ids))
    assert lengths(instance) == matrix
    assert np.array_equal(instance.distances.by_site, instance.distances.by_client.T)
    assert lengths(instance, "between") == (matrix if matrix is SQUARE else [])


def test_ids_that_could_be_distances_need_the_option(read):
    content = "1,9,5,7\n2,4,8,3\n3,6,6,6"
    with refused("could be IDs or distances...--labels"):
        read(content)
    assert lengths(read(content, labels="rows"))[0] == [9, 5, 7]
    assert lengths(read(content, labels="none"))[0] == [1, 9, 5, 7]


@pytest.mark.parametrize(
    "between",
    [
        "0,2.5\n8,0",
        ",B,C,A\nC,1,0,1\nA,2.5,1,0\nB,0,1,8",
        "origin,destination,km\nB,A,8\nA,B,2.5",
        lambda path: np.save(path.open("wb"), [[0, 2.5], [8, 0]]),
    ],
)
def test_site_distances_in_any_form(read, between):
    with refused("pncp needs...`site_distances` (--site-distances"):
        make_case(read(RECTANGLE), "pncp", 2)
    instance = read(RECTANGLE, site_distances=between)
    assert lengths(instance, "between") == [[0, 2.5], [8, 0]]
    assert lengths(instance) == [[1, 2], [3, 4], [6, 5]]


def test_sites_that_are_named_clients_have_their_distances(read):
    assert lengths(read(",c,a\na,7,0\nb,3,4\nc,0,6"), "between") == [[0, 6], [7, 0]]
    assert lengths(read(",c,a\na,7,1\nb,3,4\nc,2,6"), "between") == []
    assert lengths(from_matrix([[0, 1], [1, 0], [2, 2]]), "between") == []


@pytest.mark.parametrize("sites", ["c\na", "Candidates\nc\na", "cost,site\n5,c\n6,a"])
def test_a_list_of_sites_keeps_their_columns(read, sites):
    instance = read(",a,b,c\na,0,5,6\nb,4,0,3\nc,7,2,0", sites=sites)
    assert (instance.site_ids, lengths(instance)) == (("c", "a"), [[6, 0], [3, 4], [0, 7]])
    assert lengths(instance, "between") == [[0, 7], [6, 0]]


@pytest.mark.parametrize(
    "content, options, message",
    [
        (",A,B\nu,1,-2\nv,3,4", {}, "row 2, column 3 (B): the distance -2 is negative"),
        (",A,B,C\nu,1,2,3\nv,3,4\nw,1,1,1", {}, "row 3, column 4 (C): the cell is empty"),
        (",A,B,C\nu,1,2,\nv,3,4,\nw,1,1,", {}, "row 2, column 4 (C): the cell is empty"),
        (",A,B,C\nu,1,2 km,3\nv,3,4 km,5", {}, "row 2, column 2 (A): '1' has no unit"),
        ("0,1,4,7\n1,0,1,1,9\n2,1,0,1\n7,1,1,0", {}, "row 2, column 5: this row goes on"),
        (",A,A\nu,1,2\nv,3,4", {}, "row 1, column 3: duplicate ID 'A', first used in column 2"),
        (",A,B\nu,1,2\nu,3,4", {}, "row 3, column 1: duplicate ID 'u'"),
        (RECTANGLE, {"sites": "A\nZ"}, "sites.csv, row 2, column 1: 'Z' is not a site"),
        (RECTANGLE, {"site_distances": ",A,C\nA,0,1\nC,1,0"}, "no distances from and to the site 'B'"),
        (RECTANGLE, {"site_distances": "0,5,7\n4,0,3\n7,2,0"}, "each of 2 sites, not 3 by 3"),
        (RECTANGLE, {"first": 2}, "`first` needs an input whose clients are its sites"),
        (b"\x93NUMPY\x01\x00", {}, "not a readable array"),
    ],
)
def test_refusals(read, content, options, message):
    with refused(message):
        read(content, **options)


@pytest.mark.parametrize(
    "row, decimals",
    [
        ([3.0, 4.0], 0),
        ([0.1 + 0.2, 1.25], 2),
        (np.float32([0.1, 1234.56]), 2),
        ([1 / 3, 20], 7),
        ([1e-9, 0], 9),
    ],
)
def test_decimals_are_those_needed_that_fit(row, decimals):
    instance = from_matrix([row])
    assert instance.decimals == decimals
    assert any("rounded" in note for note in instance.notes) == (decimals == 7)


def test_units():
    instance = from_matrix([[0.125, 2.994]], decimals=2)
    assert instance.distances.by_client.tolist() == [[13, 299]]
    assert instance.to_units(299) == 2.99
    assert [instance.from_units(value) for value in (0.29, "0.299", Decimal("1580.80"), 3)] == [
        29,
        29,
        158080,
        300,
    ]
    assert type(from_matrix([[3]]).to_units(np.int32(3))) is int
    with refused("'far' is not a distance"):
        instance.from_units("far")


def test_an_instance_does_not_share_the_callers_array(read):
    matrix = np.array(SQUARE, np.int32)
    instance = from_matrix(matrix)
    matrix[0, 1] = 99
    assert lengths(instance) == SQUARE
    assert instance.digest == read("0,5,7\n4,0,3\n7,2,0").digest != from_matrix(matrix).digest


@pytest.mark.parametrize(
    "arguments, message",
    [
        (([[1, nan]],), "row 1, column 2: no distance (NaN)"),
        (([[1], [-1]],), "row 2, column 1: the distance -1 is negative"),
        (([1, 2],), "not an array of shape (2,)"),
        (([[1, 2], [3]],), "rows of equal length"),
        (([["a"]],), "must be real numbers"),
        ((WIDE, [[0]]), "3 sites need shape (3, 3), not (1, 1)"),
        ((WIDE, None, -1), "`decimals` must be from 0 to 15"),
    ],
)
def test_bad_arrays(arguments, message):
    with refused(message):
        from_matrix(*arguments)
