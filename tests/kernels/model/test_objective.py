import numpy as np
import pytest
from hypothesis import given, settings

from kernels.model import Case, blocks, make_distances
from kernels.model.objective import assign, evaluate, property2_bound
from kernels.problems import PROBLEMS
from tests import plain

every_problem = pytest.mark.parametrize("problem", plain.VARIANTS)
PLACES = np.array([2, 3, 8, 10])
WAYS = np.abs(PLACES[:, None] - PLACES)
LINE = make_distances(WAYS, WAYS)


@pytest.mark.parametrize(("problem", "value"), [("pcp", 7), ("pncp", 8), ("pscp", 15)])
def test_values_on_a_line(problem, value):
    assert evaluate(Case(PROBLEMS[problem], LINE, 2), [1, 0]) == (value, (0, 1))


def test_another_center_can_make_pncp_worse():
    assert evaluate(Case(PROBLEMS["pncp"], LINE, 3), [0, 1, 3]).value == 9


@every_problem
@pytest.mark.parametrize("block_entries", [7, 2**20])
@settings(max_examples=40)
@given(seed=plain.seeds)
def test_costs_equal_the_definition(problem, block_entries, seed):
    case = plain.random_case(problem, seed, 10, with_weights=seed % 2)
    centers = plain.random_centers(case, seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "_BLOCK_ENTRIES", block_entries)
        relied_on, cost = assign(case, centers)
    assert cost.tolist() == plain.client_costs(case, centers)
    for client, own in enumerate(relied_on):
        if own.min() >= 0:
            assert plain.client_costs(case, own.tolist())[client] == cost[client]


@every_problem
@given(seed=plain.seeds)
def test_property2_bounds_the_optimum(problem, seed):
    case = plain.random_case(problem, seed, 7, with_weights=seed % 2)
    assert property2_bound(case.problem, case.distances, case.weights) <= plain.optimum(case)


@pytest.mark.parametrize(("problem", "bound"), [("pcp", 0), ("pncp", 2), ("pscp", 2)])
def test_property2_is_the_largest_distance_to_a_nearest_neighbour(problem, bound):
    assert property2_bound(PROBLEMS[problem], LINE) == bound


@pytest.mark.parametrize("centers", [[0], [0, 0], [0, 4], [-1, 0], [1, 2], [0, 1, 2]])
def test_an_invalid_choice_has_no_value(centers):
    with pytest.raises(ValueError, match="center"):
        evaluate(Case(PROBLEMS["pcp"], LINE, 2, fixed=(0,)), centers)
