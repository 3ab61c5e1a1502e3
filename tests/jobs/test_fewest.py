from dataclasses import replace

import pytest

from jobs.fewest import fewest_centers
from kernels import checker
from kernels.model import Case, make_distances
from kernels.problems import problem_named
from tests import plain
from tests.on_demand import both_ways, small_raw


@pytest.mark.parametrize("problem", ["pcp", "pncp", "neighbour", "closest(alpha=3)"])
@pytest.mark.parametrize("seed", range(8))
def test_it_is_the_least_p_by_brute_force(problem, seed):
    case = plain.random_case(problem, seed, max_sites=7, with_weights=seed % 2 and problem != "pncp")
    case = replace(case, p=max(case.problem.least_p, len(case.fixed)))
    sites = case.distances.sites
    optima = {p: plain.optimum(replace(case, p=p)) for p in range(case.p, sites + 1)}
    for radius in {value - less for value in optima.values() if 0 < value < case.unserved for less in (0, 1)}:
        least = min((p for p, value in optima.items() if value <= radius), default=sites + 1)
        solution, least_p, proofs = fewest_centers(case, radius, 600, 0)
        assert least_p == least
        ruled_out = {
            q for p, proof in proofs.items() for q in checker.ruled_out(replace(case, p=p), radius, proof)
        }
        assert ruled_out >= set(range(case.p, least))
        assert (len(solution.centers) if solution else sites + 1) == least
        assert not solution or plain.value(case, solution.centers) <= radius


def test_pncp_may_have_an_answer_for_a_few_centers_only():
    """Every site but the first two is nearer to the client, and far from any other."""
    between = [[1 if a < 2 and b < 2 else 50 for a in range(8)] for b in range(8)]
    case = Case(problem_named("pncp"), make_distances([[2, 2, 1, 1, 1, 1, 1, 1]], between), 2)
    assert fewest_centers(case, 3, 600, 0)[:2] == ((3, (0, 1)), 2)


@pytest.mark.parametrize("kind", ["grid", "one-way"])
def test_pcp_is_decided_without_a_matrix(kind):
    stored, case = (
        Case(problem_named("pcp"), each.distances, 1) for each in both_ways(small_raw(kind, 1, 12))
    )
    optima = {p: plain.optimum(replace(stored, p=p)) for p in range(1, 6)}
    for radius in (optima[2] - 1, optima[4]):
        solution, least_p, _ = fewest_centers(case, radius, 600, 0)
        assert len(solution.centers) == least_p == min(p for p, value in optima.items() if value <= radius)


def test_nothing_is_ruled_out_without_time():
    case = plain.random_case("pcp", 1)
    assert fewest_centers(case, 0, 0, 0) == (None, case.p, {})
