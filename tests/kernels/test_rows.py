"""Each problem's separator and row check, against enumeration."""

from itertools import combinations, product

import numpy as np
import pytest

from kernels.certificates.certificate import NO_TRIGGER
from kernels.model import UNREACHABLE, Case
from kernels.problems import PROBLEMS
from kernels.prover.point import point_of
from tests import plain

pytestmark = pytest.mark.parametrize("problem", PROBLEMS)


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
    row_holds = PROBLEMS[problem].row_holds
    for coefficients, trigger in product(product(range(3), repeat=5), (None, *range(5))):
        if row_holds(distances, radius, client, np.array(coefficients), trigger):
            yield np.array(coefficients), trigger


def shortfall(coefficients, trigger, x):
    return 2 * (1 if trigger is None else x[trigger]) - coefficients @ x


def test_the_accepted_rows_pass_exactly_the_choices_that_serve_the_client(problem):
    for seed in range(24):
        distances, client, radius, serves = setting(problem, seed)
        points = np.array([np.isin(range(5), centers) for centers in serves], int).T
        rows = accepted_rows(problem, distances, client, radius)
        passes = np.all([shortfall(*row, points) <= 0 for row in rows], axis=0)
        assert passes.tolist() == list(serves.values())


def test_the_separator_finds_the_most_violated_of_the_accepted_rows(problem):
    separator, violations = PROBLEMS[problem].separation(), 0
    for seed in range(24):
        distances, client, radius, _ = setting(problem, seed)
        rows = list(accepted_rows(problem, distances, client, radius))
        for x in np.random.default_rng(seed).choice([0, 0, 0.125, 0.25, 0.5, 0.75, 1], (4, 5)):
            worst = max(shortfall(*row, x) for row in rows)
            (found,) = separator.shortfalls(distances, radius, point_of(x), np.array([client], np.int32))
            assert max(found, 0) == pytest.approx(max(worst, 0))
            if worst > 0:
                violations += 1
                coefficients, trigger = separator.row(distances, radius, point_of(x), client)
                trigger = None if trigger == NO_TRIGGER else trigger
                assert PROBLEMS[problem].row_holds(distances, radius, client, coefficients, trigger)
                assert shortfall(coefficients, trigger, x) == pytest.approx(worst)
    assert violations > 10
