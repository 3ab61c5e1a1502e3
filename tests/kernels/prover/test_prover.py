import subprocess
import sys

import numpy as np
import pytest

from benchmarks.small_cases import knotty_case, optimum
from jobs.instances import load, make_case
from jobs.instances.source import OrLibrary
from jobs.reference.published import published_value
from kernels.model import UNREACHABLE, Case, make_distances
from kernels.model.objective import evaluate
from kernels.problems import PROBLEMS
from kernels.prover import prove, tree
from kernels.prover.lp.dense import DenseRelaxation
from kernels.prover.lp.highs import HighsRelaxation
from tests import plain
from tests.kernels.proving import Recorder, agrees, branching_case, decide, proved

every_problem = pytest.mark.parametrize("problem", PROBLEMS)


@every_problem
@pytest.mark.parametrize("kind", plain.KINDS)
def test_agrees_with_brute_force_at_the_optimum_and_one_below(problem, kind):
    kinds = {agrees(plain.random_case(problem, seed, kind=kind)) for seed in range(40)}
    assert "lp" in kinds


@every_problem
def test_trees_agree_with_brute_force(problem, node_solver):
    assert "tree" in {agrees(knotty_case(problem, seed)) for seed in range(12)}


@every_problem
def test_the_bounds_meet_at_the_optimum_from_any_start(problem):
    for seed in range(1000, 1050):
        case = plain.random_case(problem, seed)
        result = proved(case, seed)
        assert result.lower_bound == result.incumbent.value == plain.optimum(case)


@every_problem
def test_wrong_duals_and_values_cannot_make_a_wrong_proof(problem, monkeypatch):
    rng = np.random.default_rng(0)

    def spoilt(solve):
        def solve_badly(self):
            result = yield from solve(self)
            duals = result.duals * rng.choice([1, 1, 0, -1, 3, np.nan, np.inf], len(result.duals))
            return result._replace(value=result.value + rng.choice([0, 100]), duals=duals)

        return solve_badly

    for relaxation in (HighsRelaxation, DenseRelaxation):
        monkeypatch.setattr(relaxation, "solve", spoilt(relaxation.solve))
    assert "tree" in {agrees(plain.random_case(problem, seed, max_sites=8)) for seed in range(25)}


@every_problem
def test_clients_weights_scale_their_costs_and_a_weight_of_zero_drops_a_client(problem):
    for seed in range(6):
        case = knotty_case(problem, seed)
        weights = np.random.default_rng(seed).choice([0, 1, 3, 2**30], case.distances.clients)
        agrees(Case(case.problem, case.distances, case.p, case.fixed, weights))


@pytest.mark.parametrize("variant", plain.VARIANTS)
def test_every_variant_is_proved_at_its_optimum_with_and_without_weights(variant):
    for seed in range(40):
        case = plain.random_case(variant, seed, 8, with_weights=seed % 2)
        result = proved(case, seed)
        assert result.lower_bound == result.incumbent.value == plain.optimum(case)


def test_a_next_center_solution_is_not_padded():
    line = np.abs(np.subtract.outer([2, 3, 8, 10], [2, 3, 8, 10]))
    two, three = (Case(PROBLEMS["pncp"], make_distances(line, line), p, (0, 1, 3)[:p]) for p in (2, 3))
    assert (proved(two).lower_bound, proved(three).lower_bound) == (8, 9)


@every_problem
def test_a_case_with_no_solution_is_bounded_by_unreachable(problem):
    islands = np.where(np.eye(5), 0, UNREACHABLE)
    case = Case(PROBLEMS[problem], make_distances(islands, islands), 3)
    assert proved(case).lower_bound == case.unserved


def test_a_stop_ends_the_proof_at_the_next_poll_and_proves_nothing(monkeypatch):
    monkeypatch.setattr("kernels.prover.schedule._POLL_SECONDS", 1e-4)
    case, best = branching_case("pscp")
    recorder, answers = Recorder(case, decide(case, best)), [False, True, True]
    recorder.poll = answers.pop
    prove(case, best - 1, recorder)
    assert (answers, recorder.certificates) == ([], [])


def test_takes_in_an_incumbent_that_arrives_in_a_poll():
    case, best = branching_case("pncp")
    recorder = Recorder(case, evaluate(case, plain.random_centers(case, 0)))
    assert recorder.incumbent.value > best

    def poll():
        recorder.incumbent = decide(case, best)
        return True

    recorder.poll = poll
    prove(case, 0, recorder)
    assert recorder.lower_bound == best


def test_bisection_publishes_rising_bounds(monkeypatch):
    monkeypatch.setattr("kernels.prover.schedule.FIRST_ALLOWANCE", 1e-4)
    case, best = branching_case("pscp")
    result = proved(case)
    assert len(result.certificates) > 1
    assert result.lower_bound == result.incumbent.value == best


def test_with_no_team_it_gives_up_a_proof_that_outgrows_its_memory(monkeypatch):
    case, best = branching_case("pscp")
    recorder = Recorder(case, decide(case, best))
    monkeypatch.setattr(tree, "MAX_PROOF_BYTES", 0)
    recorder.bounded = recorder.certificates.append
    prove(case, 0, recorder)
    assert recorder.lower_bound < best == optimum(case)


@pytest.mark.parametrize(("problem", "number"), [("pcp", 1), ("pncp", 1), ("pncp", 4), ("pscp", 2)])
def test_closes_or_library_cases_at_the_published_value(problem, number, data_dir):
    instance = load(OrLibrary(number))
    result = proved(make_case(instance, problem, instance.p))
    assert result.lower_bound == published_value(instance.name, 100, instance.p, problem)


def test_works_in_a_process_that_has_used_highs_with_more_threads():
    code = """
import highspy
from kernels.prover.lp.highs import HighsRelaxation
first = highspy.Highs()
first.setOptionValue("threads", 2)
first.addVar(0, 1)
first.run()
try:
    next(HighsRelaxation(3, 1).solve())
except StopIteration as end:
    print("value", end.value.value)
"""
    assert "value 0.0" in subprocess.check_output([sys.executable, "-c", code], text=True)


def test_warming_up_compiles_every_kernel_that_a_proof_uses():
    code = """
import gc
from numba.core.registry import CPUDispatcher
from kernels import prover
from kernels.problems import PROBLEMS
from kernels.prover.lp import dense
from tests.kernels.proving import branching_case, knotty_case, proved
def compiled():
    return sum(len(item.signatures) for item in gc.get_objects() if type(item) is CPUDispatcher)
for small in (1000, 0):
    prover.SMALL = small
    for problem in ("pscp", "pncp"):
        prover.warm_up(PROBLEMS["pcp"], PROBLEMS[problem], for_small=bool(small))
        before = compiled()
        [proved(knotty_case(problem, seed)) for seed in range(10)] if small else branching_case(problem)
        assert compiled() == before > 0
        assert bool(dense._advance.signatures) == (not small)
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_importing_loads_no_solver():
    code = "import sys, kernels.prover; sys.exit(bool({'numba', 'highspy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
