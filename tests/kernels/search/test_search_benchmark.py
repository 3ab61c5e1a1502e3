"""The search benchmark's bookkeeping."""

import numpy as np
import pytest

from benchmarks.search import suite_report
from benchmarks.search_suites import SUITES, Trial
from kernels.model import Case
from kernels.problems import PROBLEMS
from tests import plain

CASE = Case(PROBLEMS["pcp"], plain.random_distances(np.random.default_rng(0), "metric", 12), 3)


def test_a_miss_counts_as_the_cap():
    optimum = plain.optimum(CASE)
    trials = [Trial("easy", CASE, 10**6), Trial("impossible", CASE, optimum - 1)]
    _, easy, impossible, total, seeds = suite_report(iter(trials), 0.1, range(2))
    assert impossible.split()[4:6] == ["0/2", "0.1000"]
    assert "2/2" in easy
    assert "2/4" in total
    assert seeds.startswith("0 of 2 seeds")


@pytest.mark.parametrize(("suite", "cases"), [("pncp", 40), ("first-n", 128)])
def test_suites_hold_the_published_cases(data_dir, suite, cases):
    assert sum(trial.case.problem.name == "pncp" for trial in SUITES[suite].trials()) == cases
