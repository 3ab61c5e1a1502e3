import subprocess
import sys

import numpy as np
import pytest

from jobs.instances import load, make_case
from jobs.instances.source import OrLibrary
from jobs.reference.published import published_value
from kernels.checker import check
from kernels.model import UNREACHABLE, Case, make_distances
from kernels.model.objective import evaluate
from kernels.problems import PROBLEMS
from kernels.prover import cutting, prove, transcript
from kernels.prover.lp.dense import DenseRelaxation
from kernels.prover.lp.highs import HighsRelaxation
from tests import plain
from tests.kernels.proving import Recorder, agrees, branching_case, decide, knotty_case, optimum, proved

every_problem = pytest.mark.parametrize("problem", PROBLEMS)


@every_problem
@pytest.mark.parametrize("kind", plain.KINDS)
def test_agrees_with_brute_force_at_the_optimum_and_one_below(problem, kind):
    kinds = {agrees(plain.random_case(problem, seed, kind=kind)) for seed in range(40)}
    assert "lp" in kinds


@every_problem
@pytest.mark.parametrize("max_tight", [cutting.MAX_TIGHT, -1], ids=["dense", "highs"])
def test_trees_agree_with_brute_force(problem, max_tight, monkeypatch):
    monkeypatch.setattr(cutting, "MAX_TIGHT", max_tight)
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


def test_a_next_center_solution_is_not_padded():
    line = np.abs(np.subtract.outer([2, 3, 8, 10], [2, 3, 8, 10]))
    two, three = (Case(PROBLEMS["pncp"], make_distances(line, line), p, (0, 1, 3)[:p]) for p in (2, 3))
    assert (proved(two).lower_bound, proved(three).lower_bound) == (8, 9)


@every_problem
def test_a_case_with_no_solution_is_bounded_by_unreachable(problem):
    islands = np.where(np.eye(5), 0, UNREACHABLE)
    assert proved(Case(PROBLEMS[problem], make_distances(islands, islands), 3)).lower_bound == UNREACHABLE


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


def test_the_ladder_publishes_rising_bounds(monkeypatch):
    monkeypatch.setattr("kernels.prover.schedule._FIRST_ALLOWANCE", 1e-4)
    case, best = branching_case("pscp")
    result = proved(case)
    assert len(result.certificates) > 1
    assert result.lower_bound == result.incumbent.value == best


def test_a_tree_that_outgrows_its_room_leaves_rows_that_can_be_solved_again(monkeypatch):
    case, best = branching_case("pscp")
    rows = decide(case, best - 1)
    monkeypatch.setattr(transcript, "ROOM", len(rows.row_bits) + 200 * len(rows.row_clients))
    certificate = decide(case, best - 1)
    assert (certificate.kind, len(certificate.node_branches)) == ("mip", 0)
    assert check(case, certificate, resolve=True) is False


def test_gives_up_when_even_the_rows_outgrow_their_room(monkeypatch):
    case, best = branching_case("pscp")
    recorder = Recorder(case, decide(case, best))
    monkeypatch.setattr(transcript, "ROOM", 0)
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
from kernels.prover import warm_up
from tests.kernels.proving import branching_case
def compiled():
    return sum(len(item.signatures) for item in gc.get_objects() if type(item) is CPUDispatcher)
for problem in ("pscp", "pncp"):
    warm_up(PROBLEMS["pcp"])
    warm_up(PROBLEMS[problem])
    before = compiled()
    branching_case(problem)
    assert compiled() == before > 0
"""
    subprocess.run([sys.executable, "-c", code], check=True)


def test_importing_loads_no_solver():
    code = "import sys, kernels.prover; sys.exit(bool({'numba', 'highspy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
