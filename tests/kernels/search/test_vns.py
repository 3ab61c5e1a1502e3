"""The papers' methods as whole searches."""

import numpy as np
import pytest
from hypothesis import given, settings

from kernels.model import Case
from kernels.model.objective import evaluate
from kernels.problems import PROBLEMS
from kernels.search import new_search
from tests import plain

VARIANTS = [(name, method) for name in PROBLEMS for method in PROBLEMS[name].methods if method != "weighted"]
every_variant = pytest.mark.parametrize(("problem", "method"), VARIANTS)
AMPLE = 600.0


def medium_case(problem, p=8, fixed=(3,)):
    return Case(PROBLEMS[problem], plain.random_distances(np.random.default_rng(1), "metric", 60), p, fixed)


def finished(case, method, seed, iterations, **options):
    search = new_search(case, method, seed, **options)
    search.run(AMPLE, iterations)
    return search


@every_variant
@given(seed=plain.seeds)
def test_small_cases_reach_the_optimum(problem, method, seed):
    case = plain.random_case(problem, seed)
    search = finished(case, method, seed, 500)
    assert search.iterations == 500
    assert search.best == evaluate(case, search.best.centers)
    assert search.best.value == plain.optimum(case)


@every_variant
@given(seed=plain.seeds)
def test_a_local_search_ends_where_no_swap_is_better(problem, method, seed):
    case = plain.random_case(problem, seed, 12)
    search = finished(case, method, seed, 0, start=plain.random_centers(case, seed))
    while search.iterations == 0:  # The last step accepts or rejects the result, so look before it.
        centers = search._state.tables.centers.tolist()
        search.run(0.0)
    value = plain.value(case, centers)
    neighbors = [other for other in plain.choices(case) if len(set(other) - set(centers)) == 1]
    assert search.best.value <= value <= min((plain.value(case, other) for other in neighbors), default=value)


@every_variant
@settings(max_examples=5)
@given(seed=plain.seeds)
def test_slices_and_goals_do_not_change_the_search(problem, method, seed):
    case = medium_case(problem)
    whole, sliced = new_search(case, method, seed), new_search(case, method, seed)
    expected, trace, slices = whole.run(AMPLE, 25), [], 0
    trace += sliced.run(AMPLE, 25, goal=expected[1].value)
    assert sliced.best.value == expected[1].value
    while sliced.iterations < 25:
        trace += sliced.run(0.0, 25)
        slices += 1
    assert [row[1:] for row in trace] == [row[1:] for row in expected]
    assert (sliced.best, sliced._run.rng) == (whole.best, whole._run.rng)
    assert slices > 25


@every_variant
def test_no_iterations_give_the_start(problem, method):
    case = medium_case(problem)
    start = evaluate(case, plain.random_centers(case, 5))
    assert finished(case, method, 0, 0, start=start.centers).best == start
    assert len({finished(case, method, seed, 0).best for seed in range(5)}) == 5


@every_variant
def test_an_offer_is_used_but_not_credited(problem, method):
    case = medium_case(problem)
    offer = min(finished(case, method, seed, 300).best for seed in range(5))
    search = finished(case, method, 9, 0)
    own = search.best
    search.offer(offer)
    assert search.run(AMPLE, 0) == []
    assert search.best == own
    assert evaluate(case, search._run.incumbent_sites[: case.p]) == offer


@every_variant
def test_only_what_beats_an_offer_is_reported(problem, method):
    case = medium_case(problem)
    offer = min(evaluate(case, plain.random_centers(case, seed)) for seed in range(50))
    search = new_search(case, method, 9)
    search.offer(offer)
    assert search.run(AMPLE, 50)[0].value < offer.value


@every_variant
@pytest.mark.parametrize("k_max", [1, 3])
def test_k_cycles_up_to_k_max_and_restarts_on_a_solution_as_good(problem, method, k_max):
    rugged = Case(PROBLEMS[problem], plain.random_distances(np.random.default_rng(1), "asymmetric", 40), 6)
    search = finished(rugged, method, 0, 0, k_max=k_max)
    stage, seen, returns = search._run.stage, set(), 0
    while search.iterations < 150:
        k, iterations = stage["k"], search.iterations
        moved = set(search._state.tables.centers) != set(search._run.incumbent_sites[: rugged.p])
        as_good = stage["value"] <= stage["incumbent_value"]
        search.run(0.0)
        if search.iterations > iterations:
            returns = 0 if moved else returns + 1
            assert stage["k"] == (1 if as_good and returns <= rugged.p else k % k_max + 1)
            seen.add(k)
    assert seen == set(range(1, k_max + 1))


@pytest.mark.parametrize("k", range(1, 8))
def test_the_blind_shake_changes_exactly_k_centers(k):
    search = finished(medium_case("pncp"), "filtered", k, 0)
    start = search.best
    search._run.stage["k"] = k
    for _ in range(k):
        search.run(0.0)
    assert len(set(search._state.tables.centers) - set(start.centers)) == k


@pytest.mark.parametrize("seed", range(10))
def test_the_guided_shake_opens_a_site_nearer_to_the_critical_client(seed):
    case = medium_case("pcp")
    search = finished(case, "fast", seed, 0)
    start, row = search.best, case.distances.by_client[search._run.critical[0]]
    search.run(0.0)
    (opened,) = set(search._state.tables.centers) - set(start.centers)
    assert row[opened] < start.value
