"""The `weighted` search as its callers see it."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from kernels.model import Case
from kernels.model.objective import evaluate
from kernels.problems import PROBLEMS, problem_named
from kernels.search import new_search
from tests import plain

pytestmark = pytest.mark.parametrize("problem", [*PROBLEMS, "closest(alpha=3)", "pncp(backups=2)"])
LONG = 1e6


def medium_case(problem):
    return Case(
        problem_named(problem), plain.random_distances(np.random.default_rng(1), "asymmetric", 90), 7, (3,)
    )


def steps_and_values(improvements):
    return [(found.iteration, found.value) for found in improvements]


@settings(max_examples=150)
@given(seed=plain.seeds)
def test_small_optima_match_brute_force(problem, seed):
    case = plain.random_case(problem, seed, with_weights=seed % 2)
    search = new_search(case, "weighted", seed)
    search.run(LONG, max_iterations=5000)
    assert search.best == evaluate(case, search.best.centers)
    assert search.best.value == plain.optimum(case)
    assert search.iterations == 5000


def test_slices_do_not_change_the_search(problem):
    whole, sliced = (new_search(medium_case(problem), "weighted", 5) for _ in range(2))
    expected, found = whole.run(LONG, max_iterations=6000), []
    while sliced.iterations < 6000:
        found += sliced.run(0.0, max_iterations=6000)
    assert len(expected) > 1
    assert steps_and_values(found) == steps_and_values(expected)
    assert sliced.best == whole.best
    assert sliced._state.centers.tolist() == whole._state.centers.tolist()


def test_a_goal_stops_but_does_not_steer(problem):
    free, aimed = (new_search(medium_case(problem), "weighted", 2) for _ in range(2))
    expected = steps_and_values(free.run(LONG, max_iterations=2000))
    assert steps_and_values(aimed.run(LONG, goal=expected[-2][1])) == expected[:-1]


@given(seed=plain.seeds)
def test_the_first_run_records_the_start(problem, seed):
    case = plain.random_case(problem, seed)
    start = evaluate(case, plain.random_centers(case, seed))
    search = new_search(case, "weighted", seed, start.centers)
    assert steps_and_values(search.run(0.0, max_iterations=0)) == [(0, start.value)]
    assert search.best == start


def test_an_offer_is_adopted_but_never_credited(problem):
    case = medium_case(problem)
    finder, taker = (new_search(case, "weighted", seed) for seed in (1, 2))
    finder.run(LONG, max_iterations=5000)
    taker.run(LONG, max_iterations=0)
    own = taker.best
    assert finder.best.value < own.value

    taker.offer(finder.best)
    found = taker.run(LONG, max_iterations=len(set(finder.best.centers) - set(own.centers)))
    assert taker._scores.head["radius"] == finder.best.value - 1
    assert tuple(sorted(taker._state.centers)) == finder.best.centers
    assert (found, taker.best) == ([], own)


@given(seed=plain.seeds)
def test_a_search_improves_on_what_it_is_offered(problem, seed):
    case = plain.random_case(problem, seed)
    offered, optimum = evaluate(case, plain.random_centers(case, seed)), plain.optimum(case)
    search = new_search(case, "weighted", seed)
    search.offer(offered)
    search.run(LONG, max_iterations=20_000, goal=optimum)
    if offered.value == optimum:
        assert search.best is None
    else:
        assert search.best == evaluate(case, search.best.centers)
        assert search.best.value == optimum


@given(seed=plain.seeds)
def test_shakes_leave_the_fixed_sites_open(problem, seed):
    case = plain.random_case(problem, seed)
    search = new_search(case, "weighted", seed, k_max=20)
    for iterations in range(0, 1000, 37):
        search.run(LONG, max_iterations=iterations)
        centers = search._state.centers.tolist()
        assert len(set(centers)) == case.p
        assert tuple(centers[: len(case.fixed)]) == case.fixed


def test_weights_of_one_change_no_value(problem):
    """With weights, every problem runs on the general kernels, and so these are set against the special."""
    case = Case(problem_named(problem), plain.random_distances(np.random.default_rng(2), "metric", 40), 6)
    weighted = replace(case, weights=np.ones(40, np.int64))
    searches = [new_search(each, "weighted", 0) for each in (case, weighted)]
    for search in searches:
        search.run(LONG, max_iterations=5000)
    assert searches[0].best.value == searches[1].best.value
