"""The search, the prover and the checker of large cases, forced on small ones."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from jobs.instances.cases import own_sites
from kernels import prover
from kernels.certificates.certificate import InvalidProof, cover_certificate
from kernels.checker import check, mps_text
from kernels.checker.cover import checked_core
from kernels.checker.rows import checked_rows
from kernels.checker.stand_ins import stand_for_all
from kernels.model import Case, make_distances
from kernels.model.objective import evaluate
from kernels.model.pools import Pools
from kernels.problems import problem_named
from kernels.prover import core
from kernels.prover.core import exact, first_order, relaxation
from kernels.prover.core.dominance import undominated
from kernels.prover.core.rows import row_radii, rows_hold
from kernels.search import core as core_search
from kernels.search import new_search
from tests import plain
from tests.kernels.proving import proved
from tests.on_demand import KINDS, both_ways, small_raw

PROBLEMS = ["pcp", "pncp", "pscp"]
NEWER = ["closest(alpha=3)", "neighbour", "neighbour(alpha=3,count_centers=true)", "pncp(backups=2)"]


@pytest.fixture(autouse=True)
def _small_pools_and_few_rounds(monkeypatch):
    monkeypatch.setattr(relaxation, "pool_sizes", lambda p: (2, 3))
    monkeypatch.setattr(core_search, "pool_sizes", lambda p: (3 * p,))
    monkeypatch.setattr(exact, "_SEARCH_STEPS", 0)
    monkeypatch.setattr(exact, "_STEPS_PER_PAUSE", 1)
    monkeypatch.setattr(core, "_ROUNDS", 12)


def finished(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def _cases(problem, kind, seed):
    """The same case with a matrix and with none. Seeds vary p, the fixed sites, rounding and weights."""
    weights = np.arange(12) % 3 if seed == 2 else None
    rule = problem_named(problem)
    p, fixed = max(2, rule.least_p) + seed % 3, (1,) * (seed % 2)
    return [
        Case(rule, instance.distances, p, fixed, weights, own_sites(instance, rule))
        for instance in both_ways(small_raw(kind, seed, 12), seed % 2)
    ]


@pytest.mark.parametrize(
    ("problem", "kind"), [*product(PROBLEMS, KINDS), *product(NEWER, ["grid", "listed sites"])]
)
def test_search_and_bounds_agree_with_brute_force(problem, kind, monkeypatch):
    bounds = []
    for seed in range(4):
        monkeypatch.setattr(exact, "_FEW_SITES", 12 * (seed == 3))
        stored, case = _cases(problem, kind, seed)
        best, search = plain.optimum(stored), new_search(case, "weighted", seed)
        search.run(np.inf, 50, goal=best)
        assert search.best.value == plain.value(stored, search.best.centers) == best
        bounds.append(proved(case, seed).lower_bound)
        assert bounds[-1] == best if problem == "pcp" or seed == 3 else bounds[-1] <= best
    assert max(bounds) > 0


def test_one_remote_place_does_not_empty_a_pool():
    lines = np.append(np.arange(999) % 7, 10**8)[None]
    first, whole = Pools(lines, np.arange(1000), [90], np.random.default_rng(0))
    assert len(first) >= 30 and 999 in first and len(whole) == 1000


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_first_order_method_reaches_the_optimum_of_the_linear_program(problem):
    case = Case(problem_named(problem), both_ways(small_raw("grid", 0, 60), 0)[0].distances, 4)
    radius, rows = int(np.median(case.distances.by_client)), np.arange(60) * (24 if problem == "pscp" else 1)
    clients, inner, outer = row_radii(case, radius, rows)
    distances = case.distances.by_client[clients]
    left = 1 * (distances <= inner[:, None]) + (distances <= outer[:, None])
    x, y = np.zeros(60), np.zeros(60)
    for _ in range(10):
        first_order.solve(case, radius, rows, np.arange(60), x, y)
    exact_value = linprog(np.ones(60), -left, np.full(60, -2), bounds=(0, 1)).fun
    assert x.sum() == pytest.approx(exact_value, rel=0.02) and (left @ x).min() > 1.95


def test_slices_do_not_change_the_search():
    case = Case(problem_named("pscp"), both_ways(small_raw("grid", 0, 900))[1].distances, 5)
    whole, sliced = (new_search(case, "weighted", 7) for _ in range(2))
    whole.run(np.inf, 6)
    while sliced.iterations < 6:
        sliced.run(0.0, 6)
    assert whole.best == sliced.best == evaluate(case, whole.best.centers)


@pytest.mark.parametrize("problem", [*PROBLEMS, "neighbour", "pncp(backups=2)"])
def test_a_matrix_need_not_be_a_metric(problem, monkeypatch):
    monkeypatch.setattr(prover, "_LARGE", 0)
    monkeypatch.setattr(core, "_FEW_UNITS", 0)
    monkeypatch.setattr(core, "_SEARCH_ITERATIONS", 1)
    for seed in range(15):
        case = plain.random_case(problem, seed)
        assert proved(case, seed).lower_bound == plain.optimum(case)


@pytest.mark.parametrize("on_demand", [False, True])
@pytest.mark.parametrize("problem", [*PROBLEMS, *NEWER, "closest(alpha=1)", "neighbour(alpha=1)"])
def test_no_covering_rows_prove_too_much(problem, on_demand):
    rng = np.random.default_rng(0)
    for seed, kind in enumerate(KINDS):
        cases = _cases(problem, kind, seed)
        best = plain.optimum(cases[0])
        for _ in range(100):
            radii = np.sort(rng.integers(-1, best + 4, 2))
            balls = np.column_stack([np.arange(12), np.tile(radii, (12, 1))])
            with pytest.raises(InvalidProof):
                check(cases[on_demand], cover_certificate(best + 1, balls, rng.integers(0, 3, 12)))


def test_a_backup_outside_the_row_is_noticed():
    # Site 1 is far from the client, but a short way from site 0: the pair costs 2.
    case = Case(problem_named("pncp"), make_distances([[1, 90]], [[0, 1], [1, 0]]), 2)
    with pytest.raises(InvalidProof, match="does not follow"):
        check(case, cover_certificate(11, np.array([[0, -1, 12]]), np.array([1])))


def test_a_backup_outside_the_row_is_noticed_among_many_far_sites():
    between = np.full((40, 40), 90)
    between[0, 1] = 1
    case = Case(problem_named("pncp"), make_distances([[1, *[90] * 39]], between), 2)
    balls = np.array([[0, -1, 12]])
    assert not rows_hold(case, 10, balls) and rows_hold(case, 1, balls)
    with pytest.raises(InvalidProof, match="does not follow"):
        check(case, cover_certificate(11, balls, np.array([1])))


def test_a_second_backup_outside_the_row_is_noticed():
    between = [[0, 1, 90], [1, 0, 1], [90, 1, 0]]
    case = Case(problem_named("pncp(backups=2)"), make_distances([[1, 11, 90]], between), 3)
    balls = np.array([[0, -1, 13]])
    assert not rows_hold(case, 10, balls)
    with pytest.raises(InvalidProof, match="does not follow"):
        check(case, cover_certificate(11, balls, np.array([1])))


def test_an_exempting_site_outside_the_row_is_noticed():
    case = Case(problem_named("neighbour"), make_distances([[5, 9]]), 2, own_site=np.zeros(1, np.int32))
    balls = np.array([[0, 0, 1]])
    assert not rows_hold(case, 1, balls)
    with pytest.raises(InvalidProof, match="does not follow"):
        check(case, cover_certificate(2, balls, np.array([1])))


@pytest.mark.parametrize("problem", ["pcp", "pscp"])
def test_a_core_must_stand_for_every_site(problem):
    stored, case = _cases(problem, "grid", 0)
    best = plain.optimum(stored)
    poor = next(sites for sites in plain.choices(stored) if plain.value(stored, sites) > best)
    sites = np.array(poor)
    tree = proved(
        replace(stored, distances=make_distances(stored.distances.by_client[:, sites]))
    ).certificates[-1]
    balls = np.column_stack([np.arange(12), np.full((12, 2), tree.lower_bound - 1)]).ravel()
    with pytest.raises(InvalidProof, match="outside the core"):
        check(case, replace(tree, balls=balls, core_sites=sites))
    with pytest.raises(InvalidProof, match="does not fit"):
        check(case, replace(tree, balls=balls, core_sites=np.resize(sites, 12)))


def test_dominance_agrees_with_sets():
    rng = np.random.default_rng(0)
    case = Case(problem_named("pcp"), both_ways(small_raw("grid", 0, 400), 0)[1].distances, 3)
    clients, radius = rng.permutation(400)[:70], 40
    sets = [frozenset(np.flatnonzero(column)) for column in (case.distances.by_client[clients] <= radius).T]
    kept = finished(undominated(case, radius, clients, np.arange(400)))
    maximal = {each for each in sets if not any(each < other for other in sets)}
    assert len(kept) == len(maximal) > 64 and {sets[site] for site in kept} == maximal
    radii = np.full(70, radius)
    assert stand_for_all(case.distances, clients, radii, kept)
    assert not any(stand_for_all(case.distances, clients, radii, np.delete(kept, at)) for at in (0, 40, -1))


def test_a_core_with_every_site_is_exported_in_the_order_of_the_input():
    case = _cases("pscp", "grid", 3)[1]
    certificate = finished(exact.Core(case, relaxation.Relaxation(case, (0, 1))).decide(0, (0, 1)))
    assert certificate.core_sites[0] == 1
    core_rows = checked_rows(checked_core(case, certificate), certificate).left.toarray()
    text = mps_text(case, certificate)
    assert all(
        f" x{site} r0 {entry}\n" in text
        for site, entry in zip(certificate.core_sites, core_rows[0], strict=True)
        if entry
    )


def test_covering_rows_are_exported_over_all_sites():
    case = _cases("pcp", "sphere", 0)[1]
    certificate = proved(case).certificates[-1]
    text = mps_text(case, certificate)
    assert text.count(" G r") > 2 and text.count("centers 1\n") == 12
