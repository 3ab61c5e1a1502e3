import numpy as np
import pytest

from jobs.instances import from_matrix, make_case
from jobs.instances.rounding import rounding_warning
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


def test_a_tie_made_by_rounding_is_reported(read):
    clients, sites = "x,y\n0,0\n", "x,y\n-9.8,0\n10.2,0\n11.2,0\n"
    for _ in ("built", "cached"):
        instance = read(clients, sites=sites, decimals=0)
        assert "cost 29.8, not 11" in rounding_warning(instance, make_case(instance, "pncp", 3), range(3))
        assert rounding_warning(instance, make_case(instance, "pscp", 3), range(3)) is None
    instance = read(clients, sites=sites)
    assert not instance.warnings
    assert rounding_warning(instance, make_case(instance, "pncp", 3), range(3)) is None
