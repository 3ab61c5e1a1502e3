from itertools import combinations

import numpy as np
import pytest

from jobs.errors import InputError
from jobs.instances import from_matrix, make_case
from jobs.instances.rounding import rounding_warning
from jobs.instances.weights import with_weights
from kernels.model import UNREACHABLE
from kernels.model.objective import evaluate


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_halves_go_up_as_they_are_written(dtype):
    instance = from_matrix(np.array([[1.005, 2.675, 1.0049, 0.285]], dtype), decimals=2)
    assert instance.distances.by_client.tolist() == [[101, 268, 100, 29]]


def test_a_half_between_points_goes_up(read):
    assert read("x,y\n0,0\n1.005,0\n", decimals=2).distances.by_client[0, 1] == 101


def test_a_huge_cell_leaves_the_others_their_digits():
    instance = from_matrix([[0, 0.02, 2e8], [0.02, 0, 0.01], [0.03, 0.01, 0]])
    assert instance.to_units(evaluate(make_case(instance, "pcp", 1), [1]).value) == 0.02
    assert instance.distances.by_client[0, 2] == UNREACHABLE
    assert "count as no route" in instance.warnings[0]


def test_a_huge_cell_that_a_client_needs_is_kept_with_a_warning():
    instance = from_matrix([[0.01, 0.02], [0.02, 0.01], [2e8, 2e8]])
    assert instance.distances.by_client[2, 0] == 2e8 and "only 0 decimals" in instance.warnings[0]


def test_huge_cells_that_one_center_needs_stay_real():
    matrix = [[0, 0.02, 2e8], [0.02, 0, 2e8], [2e8, 2e8, 0]]
    instance = from_matrix(matrix)
    assert instance.digest == from_matrix(matrix, decimals=0).digest
    assert evaluate(make_case(instance, "pcp", 1), [0]).value == 2e8
    with pytest.raises(InputError, match="only 0 decimals, which may be too few with p = 2"):
        make_case(instance, "pcp", 2)


def test_weights_do_not_hide_that_rounding_took_the_digits():
    instance = with_weights(from_matrix([[0, 1.4, 2e8], [1.4, 0, 2e8], [2e8, 2e8, 0]]), [500, 700, 900])
    with pytest.raises(InputError, match="may be too few"):
        make_case(instance, "pcp", 2)


def test_a_file_of_far_islands_keeps_its_huge_cells(read):
    instance = read("0,.02,2e8,2e8\n.02,0,2e8,2e8\n2e8,2e8,0,2e8\n2e8,2e8,2e8,0\n")
    assert evaluate(make_case(instance, "pcp", 2), [0, 2]).value == 2e8


@pytest.mark.parametrize("problem", ["pcp", "pncp", "pscp"])
def test_with_huge_cells_a_case_has_its_true_optimum_or_is_refused(problem):
    def cost(matrix, centers, client):
        first, *others = sorted(centers, key=lambda site: matrix[client, site])
        if problem == "pcp":
            return matrix[client, first]
        onward = min(matrix[first if problem == "pncp" else client, site] for site in others)
        return matrix[client, first] + onward

    random, accepted = np.random.default_rng(0), 0
    for _ in range(60):
        matrix = random.permutation(np.arange(1, 37)).reshape(6, 6) / 100
        matrix[random.random((6, 6)) < random.uniform(0.05, 0.5)] = random.choice([2e8, 1e12])
        np.fill_diagonal(matrix, 0)
        instance, p, fixed = from_matrix(matrix), int(random.integers(2, 5)), range(random.integers(2))
        try:
            case = make_case(instance, problem, p, [instance.site_ids[site] for site in fixed])
        except InputError:
            continue
        choices = [centers for centers in combinations(range(6), p) if set(fixed) <= set(centers)]
        truth = min(max(cost(matrix, centers, client) for client in range(6)) for centers in choices)
        best = min(evaluate(case, centers).value for centers in choices)
        assert instance.to_units(best) == pytest.approx(truth)
        accepted += 1
    assert accepted >= 20


def test_a_tie_made_by_rounding_is_reported(read):
    clients, sites = "x,y\n0,0\n", "x,y\n-9.8,0\n10.2,0\n11.2,0\n"
    for _ in ("built", "cached"):
        instance = read(clients, sites=sites, decimals=0)
        assert "cost 29.8, not 11" in rounding_warning(instance, make_case(instance, "pncp", 3), range(3))
        assert rounding_warning(instance, make_case(instance, "pscp", 3), range(3)) is None
    instance = read(clients, sites=sites)
    assert not instance.warnings
    assert rounding_warning(instance, make_case(instance, "pncp", 3), range(3)) is None
