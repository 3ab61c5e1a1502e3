"""The separators and row checks whose rows have a right side of 2, against enumeration."""

from itertools import combinations, product

import numpy as np
import pytest

from kernels.model import UNREACHABLE, Case
from kernels.problems import PROBLEMS
from kernels.prover.point import point_of
from tests import plain

pytestmark = pytest.mark.parametrize("problem", ["pcp", "pncp", "pscp"])


def setting(problem, seed):
    """Five sites, one client, a radius, and each choice of centers with whether it serves the client."""
    rng = np.random.default_rng(seed)
    distances = plain.random_distances(rng, plain.KINDS[seed % len(plain.KINDS)], 5)
    client = int(rng.integers(distances.clients))
    choices = [c for size in range(PROBLEMS[problem].least_p, 6) for c in combinations(range(5), size)]
    costs = [plain.client_costs(Case(PROBLEMS[problem], distances, len(c)), c)[client] for c in choices]
    radius = min(int(rng.choice(costs)), UNREACHABLE - 1)
    return distances, client, radius, {c: cost <= radius for c, cost in zip(choices, costs, strict=True)}


def accepted_rows(problem, distances, client, radius):
    row_holds = PROBLEMS[problem].row_check(Case(PROBLEMS[problem], distances, 5)).row_holds
    for coefficients, trigger in product(product(range(3), repeat=5), (None, *range(5))):
        left, right = np.array(coefficients) - 2 * (np.arange(5) == trigger), 2 * (trigger is None)
        if row_holds(distances, radius, client, left, right):
            yield left, right


def shortfall(left, right, x):
    return right - left @ x


def test_no_row_with_other_coefficients_is_accepted_unless_it_is_valid(problem):
    accepted = 0
    for seed in range(24):
        distances, client, radius, serves = setting(problem, seed)
        points = np.array([np.isin(range(5), centers) for centers in serves if serves[centers]], int)
        rng = np.random.default_rng(seed)
        for left, right in zip(rng.integers(-2, 6, (200, 5)), rng.integers(-2, 7, 200).tolist(), strict=True):
            if (
                PROBLEMS[problem]
                .row_check(Case(PROBLEMS[problem], distances, 5))
                .row_holds(distances, radius, client, left, right)
            ):
                accepted += 1
                assert (points.reshape(-1, 5) @ left >= right).all()
    assert accepted > 100


def test_the_accepted_rows_pass_exactly_the_choices_that_serve_the_client(problem):
    for seed in range(24):
        distances, client, radius, serves = setting(problem, seed)
        points = np.array([np.isin(range(5), centers) for centers in serves], int).T
        rows = accepted_rows(problem, distances, client, radius)
        passes = np.all([shortfall(*row, points) <= 0 for row in rows], axis=0)
        assert passes.tolist() == list(serves.values())


def test_the_separator_finds_the_most_violated_of_the_accepted_rows(problem):
    violations = 0
    for seed in range(24):
        distances, client, radius, _ = setting(problem, seed)
        separator = PROBLEMS[problem].separation(Case(PROBLEMS[problem], distances, 5))
        radii = np.full(distances.clients, radius)
        rows = list(accepted_rows(problem, distances, client, radius))
        for x in np.random.default_rng(seed).choice([0, 0, 0.125, 0.25, 0.5, 0.75, 1], (4, 5)):
            worst = max(shortfall(*row, x) for row in rows)
            (found,) = separator.shortfalls(distances, radii, point_of(x), np.array([client], np.int32))
            assert max(found, 0) == pytest.approx(max(worst, 0))
            if worst > 0:
                violations += 1
                left, right = separator.row(distances, radius, point_of(x), client)
                assert (
                    PROBLEMS[problem]
                    .row_check(Case(PROBLEMS[problem], distances, 5))
                    .row_holds(distances, radius, client, left.astype(np.int64), right)
                )
                assert shortfall(left, right, x) == pytest.approx(worst)
    assert violations > 10
