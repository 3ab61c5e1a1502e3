"""The separators and row checks of the problems with parameters, against enumeration."""

from itertools import combinations

import numpy as np
import pytest

from kernels.model import Case
from kernels.problems import problem_named
from kernels.prover.point import point_of
from tests import plain

SITES = 6
pytestmark = pytest.mark.parametrize(
    "name", [name for name in plain.VARIANTS if name not in ("pcp", "pncp", "pscp")]
)


def settings(name):
    """Cases with a client, a radius, all choices of centers as rows of 0 and 1, and which of them serve."""
    problem = problem_named(name)
    choices = [c for size in range(problem.least_p, SITES + 1) for c in combinations(range(SITES), size)]
    points = np.array([np.isin(range(SITES), centers) for centers in choices], int)
    for seed in range(48):
        rng = np.random.default_rng(seed)
        distances = plain.random_distances(rng, plain.KINDS[seed % len(plain.KINDS)], SITES)
        case = Case(problem, distances, SITES, own_site=plain.own_sites(rng, distances))
        client = int(rng.integers(case.distances.clients))
        costs = np.array([plain.client_costs(case, centers)[client] for centers in choices])
        radii = case.client_radii(int(rng.choice(costs)))
        yield rng, case, client, radii, points, costs <= radii[client]


def test_separated_rows_are_valid_accepted_and_cut_off_every_failing_choice(name):
    for rng, case, client, radii, points, serves in settings(name):
        separation, radius = case.problem.separation(case), int(radii[client])
        fractional = rng.choice([0, 0, 0.125, 0.25, 0.5, 0.75, 1], (20, SITES))
        for index, x in enumerate(np.vstack([points, fractional])):
            (missing,) = separation.shortfalls(case.distances, radii, point_of(x), np.int32([client]))
            if index < len(points):
                assert missing <= 1e-6 if serves[index] else missing >= 1
            if missing > 1e-6:
                left, right = separation.row(case.distances, radius, point_of(x), client)
                assert right - left @ x >= missing - 1e-6
                assert (points[serves] @ left >= right).all()
                assert case.problem.row_check(case).row_holds(
                    case.distances, radius, client, left.astype(np.int64), right
                )


def test_the_check_refuses_every_row_that_a_serving_choice_violates(name):
    refused = 0
    for rng, case, client, radii, points, serves in settings(name):
        for left in rng.choice([-3, -1, 0, 0, 0, 1, 1, 2, 3], (20, SITES)) if serves.any() else ():
            for row in (left, abs(left)):
                too_much = int((points[serves] @ row).min()) + 1
                assert not case.problem.row_check(case).row_holds(
                    case.distances, int(radii[client]), client, row, too_much
                )
                refused += 1
    assert refused > 500
