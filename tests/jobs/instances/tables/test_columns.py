"""Columns for directions and for sites, and cells with units."""

from math import inf

import numpy as np
import pytest

from tests.jobs.instances.helpers import lengths, refused

RING = [[0, 1, 3], [1, 0, 2], [4, 5, 0]]
DEAD_END = "u,v,length,oneway\na,b,1,no\nb,c,2,no\nc,d,4,yes"
SQUARE = ",a,b,c\na,0,5,6\nb,4,0,3\nc,7,2,0"


@pytest.mark.parametrize(
    "content",
    [
        "u,v,length,oneway\na,b,1,False\nb,c,2,True\nc,a,4,True",
        "from,to,km,Einbahn\na,b,1,nein\nb,c,2,ja\na,c,4,-1",
        "source,target,cost,reverse_cost\na,b,1,1\nb,c,2,-1\na,c,-1,4",
    ],
)
def test_one_way_streets(read, content):
    assert lengths(read(content)) == RING


def test_a_dead_end_is_kept_unless_left_out(read):
    instance = read(DEAD_END)
    assert lengths(instance)[::3] == [[0, 1, 3, 7], [inf, inf, inf, 0]]
    assert "dead ends" in instance.warnings[0] and not read(DEAD_END, leave_out="none").warnings
    assert lengths(read(DEAD_END, leave_out="dead-ends")) == [[0, 1, 3], [1, 0, 2], [3, 2, 0]]


@pytest.mark.parametrize(
    "headings, cells",
    [
        ("is_candidate,existing", ("1,0", "0,0", "0,1")),
        ("Kandidat,Bestand", ("x,", ",", "x,x")),
        ("role", ("candidate", "demand", "existing")),
    ],
)
def test_sites_marked_in_columns(read, headings, cells):
    instance = read("name,x,y,{}\na,0,0,{}\nb,3,4,{}\nc,6,8,{}\nd,0,8,{}".format(headings, *cells, cells[1]))
    assert (instance.site_ids, instance.existing) == (("a", "c"), ("c",))
    assert lengths(instance) == [[0, 10], [5, 5], [10, 0], [8, 6]]


def test_flags_under_an_unknown_heading_give_a_warning(read):
    content = "name,x,y,ehdokas\na,0,0,1\nb,3,4,0\nc,6,8,1\nd,0,8,0"
    assert "--columns candidate=ehdokas" in read(content).warnings[0]
    assert read(content, columns="candidate=ehdokas").site_ids == ("a", "c")


@pytest.mark.parametrize("sites", ["C\na", "c,a", "c a", "c\na\nc", "site,candidate\nc,yes\nb,no\na,yes"])
def test_a_list_of_sites_loses_no_entry(read, sites):
    assert read(SQUARE, sites=sites).site_ids == ("c", "a")


@pytest.mark.parametrize(
    "cells, unit, values",
    [
        (("12 km", "800 m", "1.5 km"), "km", [12, 0.8, 1.5]),
        (("1:05:30", "0:10:00", "0:00:45"), "min", [65.5, 10, 0.75]),
        (("20 min", "1 h 5 min", "3 min"), "min", [20, 65, 3]),
        (("1.234,5", "12.000", "740"), None, [1234.5, 12000, 740]),
    ],
)
def test_cells_with_units_and_thousands(read, cells, unit, values):
    instance = read("origin;destination;cost\nu;A;{}\nu;B;{}\nu;C;{}".format(*cells))
    assert (instance.unit, lengths(instance)) == (unit, [values])


def test_angles(read):
    instance = read("name;lat;lon\na;47°30'36\"N;8°15'W\nb;12.5 S;E 100.25")
    assert np.allclose(instance.client_points, [[-8.25, 47.51], [100.25, -12.5]])


def test_site_distances_are_converted_or_refused(read):
    clients = "origin,destination,metres\nu,A,1000\nu,B,2500"
    instance = read(clients, site_distances="km,A,B\nA,0,2\nB,2,0")
    assert lengths(instance, "between") == [[0, 2000], [2000, 0]]
    with refused("the site distances are in the unit min, and the clients' in m"):
        read(clients, site_distances="minutes,A,B\nA,0,2\nB,2,0")
