"""The table of prices that a long `pcp` search keeps, against the definition."""

import numpy as np
import pytest
from hypothesis import given, settings

from kernels.model import Case, make_distances
from kernels.model.objective import evaluate
from kernels.problems import PROBLEMS
from kernels.problems.pcp.weighted_table import Table, new_table
from kernels.search import new_search
from kernels.search.weighted import single
from kernels.search.weighted.scores import UNIT
from tests import plain

LONG = 1e6


def search_with_table(case, seed):
    """The sites take random positions, so that the blocks are as irregular as can be."""
    position = np.random.default_rng(seed).permutation(case.distances.sites).astype(np.uint32)
    search = new_search(case, "weighted", seed)
    search.run(LONG, max_iterations=seed % 3)
    search.use_table(lambda *parts: new_table(*parts, position))
    return search


def violated_penalty(search, centers):
    costs = search.case.distances.by_client[:, centers].min(axis=1)
    return search._scores.penalty[costs > search._scores.head["radius"]].sum() // UNIT


@pytest.mark.parametrize(("sites", "p"), [(9, 2), (45, 6), (100, 70)])
@pytest.mark.parametrize("kind", plain.KINDS)
def test_every_price_equals_the_definition(kind, sites, p):
    case = Case(PROBLEMS["pcp"], plain.random_distances(np.random.default_rng(p), kind, sites), p)
    search = search_with_table(case, sites)
    table = search._state
    for iterations in (3, 10, 199, 200, 1500):
        search.run(LONG, max_iterations=iterations)
        centers = table.centers.tolist()
        for site in sorted(set(range(sites)) - set(centers)):
            saved = table.saved[:, table.blocks.position[site]]
            assert (table.closing[p] - saved[p] + table.closing[:p] - saved[:p]).tolist() == [
                violated_penalty(search, [*centers[:slot], site, *centers[slot + 1 :]]) for slot in range(p)
            ]
        blocks, slots = np.nonzero(table.saved[:p].reshape(p, -1, 8).any(axis=2).T)
        assert (table.slots_near[blocks, slots // 64] >> slots % 64 & 1).all()


@settings(max_examples=150)
@given(seed=plain.seeds)
def test_small_optima_match_brute_force(seed):
    case = plain.random_case("pcp", seed)
    search = search_with_table(case, seed)
    search.run(LONG, max_iterations=5000)
    assert search.best == evaluate(case, search.best.centers)
    assert search.best.value == plain.optimum(case)
    assert tuple(search._state.centers[: len(case.fixed)]) == case.fixed


def test_a_map_gets_a_table_at_the_same_step_in_any_slices_and_a_random_matrix_none(monkeypatch):
    monkeypatch.setattr(single, "_LEAST_SITES", 100)
    rng = np.random.default_rng(0)
    points = rng.random((400, 2)) * 10**4
    on_map, random = (
        Case(PROBLEMS["pcp"], make_distances(matrix.astype(int)), 20)
        for matrix in (np.linalg.norm(points[:, None] - points, axis=2), rng.random((400, 400)) * 10**4)
    )
    whole, sliced, other = (new_search(case, "weighted", 1) for case in (on_map, on_map, random))
    for search, seconds in ((whole, LONG), (sliced, 0.0), (other, LONG)):
        while search.iterations < 900:
            search.run(seconds, max_iterations=900)
    assert [isinstance(search._state, Table) for search in (whole, sliced, other)] == [True, True, False]
    assert sliced._state.centers.tolist() == whole._state.centers.tolist()
