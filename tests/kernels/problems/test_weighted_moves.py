"""The incremental prices of the `weighted` search, against the definitions."""

import numba
import numpy as np
import pytest
from hypothesis import given, settings

from kernels.model import Case
from kernels.problems import PROBLEMS, problem_named
from kernels.problems.pcp import weighted_balls
from kernels.search.weighted import operations
from kernels.search.weighted.penalties import new_memory, raise_penalties, reset_penalties
from kernels.search.weighted.scores import new_scores
from tests import plain


@numba.njit(_nrt=False)
def classify_all(state, scores):
    operations.classify_all(state, scores)


@numba.njit(_nrt=False)
def worst_cost(state, scores):
    return operations.worst_cost(state, scores)


@numba.njit(_nrt=False)
def price_opening(state, scores, site, prices):
    operations.price_opening(state, scores, np.uint32(site), prices)


@numba.njit(_nrt=False)
def swap(state, scores, memory, site, slot):
    operations.swap(state, scores, site, slot)
    if site % 5 == 0:
        reset_penalties(state, scores, memory, scores.violated[:1])
    raise_penalties(state, scores)


def check_prices(case, state, scores, site):
    centers, radius = state.centers.tolist(), scores.head["radius"]
    violated = np.flatnonzero(np.array(plain.client_costs(case, centers)) > radius)
    assert sorted(scores.violated[: scores.head["violations"]]) == violated.tolist()
    if not len(violated):
        assert worst_cost(state, scores) == plain.value(case, centers)
    prices = scores.prices.copy()
    price_opening(state, scores, site, prices)
    for slot in range(case.p):
        costs = np.array(plain.client_costs(case, [*centers[:slot], site, *centers[slot + 1 :]]))
        times = costs > radius
        if case.problem.family == "neighbour":  # It counts a client once for each center that it lacks.
            rows = case.distances.by_client[:, [*centers[:slot], site, *centers[slot + 1 :]]]
            times = times * (case.problem.alpha - (rows <= case.client_radii(radius)[:, None]).sum(axis=1))
        assert prices[case.p] + prices[slot] == scores.penalty @ times


def check_random_swaps(case, seed, steps, unchecked=0):
    rng = np.random.default_rng(seed)
    moves = case.problem.weighted_moves(case)
    state = moves.new_state(case, np.int32(plain.random_centers(case, seed)))
    scores, memory = new_scores(case, moves.most_charges(case)), new_memory(case.distances.clients)
    scores.penalty[:] *= rng.integers(1, 1000, len(scores.penalty))
    costs = plain.client_costs(case, state.centers.tolist())
    radii = np.clip([max(costs), *rng.choice(costs, 2) - 1], 0, case.unserved - 1)
    for radius in sorted(radii, reverse=True):
        scores.head["radius"] = radius
        classify_all(state, scores)
        for step in range(steps * (1 + unchecked) if case.p < case.distances.sites else 0):
            site = rng.choice(np.setdiff1d(np.arange(case.distances.sites), state.centers))
            if step % (1 + unchecked) == 0:
                check_prices(case, state, scores, site)
            swap(state, scores, memory, site, rng.integers(case.p))


@pytest.mark.parametrize("kind", plain.KINDS)
@pytest.mark.parametrize("problem", plain.VARIANTS)
@settings(max_examples=25)
@given(seed=plain.seeds)
def test_every_price_equals_the_definition(problem, kind, seed):
    check_random_swaps(plain.random_case(problem, seed, 10, kind, with_weights=seed % 2), seed, steps=4)


@pytest.mark.parametrize(("sites", "p"), [(64, 3), (150, 6), (70, 40)])
@pytest.mark.parametrize("kind", plain.KINDS)
@pytest.mark.parametrize("problem", [*PROBLEMS, "closest(alpha=3)"])
def test_prices_hold_for_rows_of_several_words_and_wide_ties(problem, kind, sites, p):
    distances = plain.random_distances(np.random.default_rng(p), kind, sites)
    check_random_swaps(Case(problem_named(problem), distances, p), seed=sites, steps=2)


@pytest.mark.parametrize("kind", plain.KINDS)
def test_pcp_prices_hold_when_the_pool_of_lists_overflows(kind, monkeypatch):
    monkeypatch.setattr(weighted_balls, "_POOL_ENTRIES", 20)
    distances = plain.random_distances(np.random.default_rng(3), kind, 40)
    check_random_swaps(Case(PROBLEMS["pcp"], distances, 4), seed=3, steps=15)


@pytest.mark.parametrize("kind", ["metric", "ties", "asymmetric"])
@pytest.mark.parametrize("problem", ["pncp", "pscp", "neighbour", "closest(alpha=3)", "pncp(backups=2)"])
def test_prices_hold_after_the_lists_of_nearest_centers_have_run_short(problem, kind):
    distances = plain.random_distances(np.random.default_rng(4), kind, 50)
    check_random_swaps(Case(problem_named(problem), distances, 20), seed=4, steps=3, unchecked=60)
