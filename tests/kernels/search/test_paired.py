"""The `pncp` search that alternates with a search of pairs."""

import numpy as np
import pytest
from hypothesis import given

from kernels.model import UNREACHABLE, Case, make_distances
from kernels.model.objective import evaluate
from kernels.problems import PROBLEMS
from kernels.problems.pncp.weighted_pairs import ClosePairs
from kernels.search import new_search
from kernels.search.weighted import paired
from tests import plain

LONG = 1e6


@pytest.fixture(autouse=True)
def small_cases_too(monkeypatch):
    monkeypatch.setattr(paired, "_LEAST_SITES", 0)
    monkeypatch.setattr(paired, "_round_steps", lambda p: 5)


def points_case(p=12, **options):
    points = np.random.default_rng(0).random((300, 2)) * 10**4
    matrix = np.linalg.norm(points[:, None] - points, axis=2).astype(int)
    return Case(PROBLEMS["pncp"], make_distances(matrix, matrix), p, **options)


@pytest.mark.parametrize("kind", plain.KINDS)
@pytest.mark.parametrize("p", [4, 9, 20])
def test_pairs_cost_what_the_formula_says_and_give_p_centers(kind, p):
    distances = plain.random_distances(np.random.default_rng(p), kind, 20)
    pairs, sites = ClosePairs(Case(PROBLEMS["pncp"], distances, p)), range(distances.sites)
    for site in sites:
        onward, partner = min((distances.between[site, other], other) for other in sites if other != site)
        costs = [min(min(row[site], row[partner]) + onward, UNREACHABLE) for row in distances.by_client]
        assert pairs.case.distances.by_client[:, site].tolist() == costs
    centers = pairs.centers(tuple(range(p // 2)))
    assert len(set(centers)) == p
    assert set(range(p // 2)) <= set(centers)


@given(seed=plain.seeds)
def test_small_optima_match_brute_force(seed):
    case = plain.random_case("pncp", seed)
    search = new_search(case, "weighted", seed)
    search.run(LONG, max_iterations=5000, goal=plain.optimum(case))
    assert search.best == evaluate(case, search.best.centers)
    assert search.best.value == plain.optimum(case)


def test_slices_do_not_change_the_search():
    whole, sliced = (new_search(points_case(), "weighted", 1) for _ in range(2))
    expected, found = whole.run(LONG, max_iterations=300), []
    while sliced.iterations < 300:
        found += sliced.run(0.0, max_iterations=300)
    assert whole._round > 5
    assert [step[1:] for step in found] == [step[1:] for step in expected]
    assert sliced._state.centers.tolist() == whole._state.centers.tolist()
    assert sliced.best == whole.best == evaluate(whole.case, whole.best.centers)


def test_pairs_help_on_a_map(monkeypatch):
    def total():
        searches = [new_search(points_case(), "weighted", seed) for seed in range(8)]
        return sum(search.run(LONG, max_iterations=60)[-1].value for search in searches)

    with_pairs = total()
    monkeypatch.setattr(paired, "_LEAST_SITES", 10**6)
    assert with_pairs < total()


def test_pairs_are_given_up_when_far_behind(monkeypatch):
    monkeypatch.setattr(paired, "_HOPELESS", 0.0)
    search = new_search(points_case(), "weighted", 0)
    search.run(LONG, max_iterations=50)
    assert (search.iterations, search._round, search._pairs) == (50, 2, None)


def test_pairs_are_not_used_where_they_would_ignore_part_of_the_case():
    assert paired.pairing_of(points_case()) is ClosePairs
    assert paired.pairing_of(points_case(fixed=(3,))) is None
    assert paired.pairing_of(points_case(weights=np.arange(300))) is None
