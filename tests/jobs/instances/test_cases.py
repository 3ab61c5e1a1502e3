import subprocess
import sys
from math import inf

import pytest

from jobs.instances import from_matrix, make_case
from tests.jobs.instances.helpers import refused

SQUARE = [[0, 5, 7], [4, 0, 3], [7, 2, 0]]


def test_fixed_sites_are_given_by_id():
    case = make_case(from_matrix(SQUARE), "pncp", 3, ["3", 1])
    assert (case.problem.name, case.p, case.fixed) == ("pncp", 3, (0, 2))


def test_a_misspelt_site_gets_a_suggestion(read):
    with refused("input has no site 'nort'; did you mean 'North'?"):
        read("name,x,y\nNorth,0,1\nEast,1,0").site_index("nort")


@pytest.mark.parametrize(
    "problem, p, fixed, message",
    [
        ("pcp", 0, [], "p = 0 is impossible"),
        ("pscp", 1, [], "pscp needs p of at least 2"),
        ("pcp", 4, [], "there are only 3 sites"),
        ("pcp", 1.5, [], "p must be a whole number"),
        ("pcp", 1, [1, 2], "the 2 fixed sites count toward p"),
        ("pcp", 2, [1, "1"], "given twice"),
        ("pcp", 2, [0], "no site '0'; its sites are 1, 2, 3"),
        ("median", 2, [], "there is no problem 'median'"),
    ],
)
def test_refusals(problem, p, fixed, message):
    with refused(message):
        make_case(from_matrix(SQUARE), problem, p, fixed)


def test_a_client_must_reach_enough_sites():
    instance = from_matrix([[1, 2], [3, inf], [1, 1]], site_distances=[[0, inf], [1, 0]])
    assert make_case(instance, "pcp", 2).p == 2
    with refused("client 2 reaches only 1 site, and pscp needs 2"):
        make_case(instance, "pscp", 2)
    with refused("client 2 reaches no site that has a route to another"):
        make_case(instance, "pncp", 2)
    with refused("client 1 cannot reach any site"):
        make_case(from_matrix([[inf, inf]]), "pcp", 1)


def test_sources_can_be_named_without_numpy():
    script = "import sys, jobs.instances.source; print('numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"
