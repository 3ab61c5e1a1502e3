"""The clocks of the benchmark of teams."""

import numpy as np
import pytest

from benchmarks.teams import seconds_to_target
from kernels.model import Case
from kernels.problems import PROBLEMS
from kernels.search import warm_up
from tests import plain

CASE = Case(PROBLEMS["pcp"], plain.random_distances(np.random.default_rng(0), "metric", 12), 3)


@pytest.mark.parametrize("sharing", [False, True])
def test_a_team_stops_at_the_target_and_a_miss_counts_as_the_cap(sharing):
    warm_up(CASE.problem, "weighted")
    optimum = plain.optimum(CASE)
    assert seconds_to_target(CASE, optimum, range(2), sharing, cap=60) < 60
    assert seconds_to_target(CASE, optimum - 1, range(2), sharing, cap=0.05) == 0.05
