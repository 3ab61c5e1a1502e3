import json
import math
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given, settings

import runner
from jobs.instances.source import File
from kernels.model import UNREACHABLE
from kernels.problems import PROBLEMS
from runner.api.options import FILE_OPTIONS
from runner.tasks.task_channel import TaskChannel
from tests import commands, plain

INF = math.inf
PLACES = np.array([0, 1, 3, 7, 8])
LINE = abs(PLACES[:, None] - PLACES)
ISLANDS = [[1, INF, INF], [INF, 2, INF], [INF, INF, 3]]


def as_floats(matrix):
    return np.where(matrix < UNREACHABLE, matrix, INF)


@pytest.mark.parametrize("problem", PROBLEMS)
@settings(max_examples=40)
@given(seed=plain.seeds)
def test_solve_proves_the_optimum_of_brute_force(problem, seed):
    case = plain.random_case(problem, seed)
    matrix, between = as_floats(case.distances.by_client), as_floats(case.distances.between)
    # A row is the same place as the column of its number only if they are no distance apart.
    own = [i if i < len(row) and row[i] == 0 else -1 for i, row in enumerate(matrix)]
    case = replace(case, own_site=np.int32(own))
    optimum = plain.optimum(case)
    try:
        result = runner.solve(
            matrix, case.p, problem, fixed=case.fixed, site_distances=between, time_limit=60
        )
    except runner.InputError:
        assert optimum == UNREACHABLE
        return
    if optimum == UNREACHABLE:
        assert (result.status, result.proof, result.centers) == ("infeasible", None, [])
        return
    assert (result.value, result.lower_bound, result.gap, result.status) == (optimum, optimum, 0, "optimal")
    assert len(set(result.centers)) == case.p and set(case.fixed) <= set(result.centers)
    assert [service.cost for service in result.assignment] == plain.client_costs(case, result.centers)


def test_the_ids_of_a_matrix_are_its_indices():
    matrix = np.array([[0.5, 9, 4], [9, 9, 1.25], [9, 2, 9], [3, 2.5, 9]])
    result = runner.solve(matrix, 2, "pcp")
    assert result.centers == [1, 2]
    assert result.value == matrix[:, result.centers].min(axis=1).max() == 4
    assert result.worst_client == runner.Service(client=0, center=2, backup=None, distance=4, cost=4)
    assert runner.solve(matrix, np.int64(2), "pcp", fixed=np.array([0])).centers[0] == 0
    assert runner.solve(matrix, 1, "pcp", fixed=0).fixed == [0]


@pytest.mark.parametrize(
    ("problem", "worst"),
    [("pcp", (2, 1, None, 2, 2)), ("pncp", (2, 1, 3, 2, 8)), ("pscp", (0, 1, 3, 1, 8))],
)
def test_evaluate_by_hand(problem, worst):
    evaluation = runner.evaluate(LINE, [3, 1], problem)
    assert (evaluation.centers, evaluation.worst_client, evaluation.value) == ([1, 3], worst, worst[-1])
    assert f"{worst[0]}, served by 1" in str(evaluation)


def test_evaluate_names_a_client_that_is_not_served():
    evaluation = runner.evaluate(ISLANDS, [0, 2], "pcp")
    assert (evaluation.value, evaluation.worst_client) == (INF, (1, None, None, INF, INF))
    assert "1, which cannot be served" in str(evaluation)
    assert json.loads(json.dumps(evaluation.to_dict(), allow_nan=False))["value"] is None


def test_no_solution_is_called_infeasible_only_with_a_proof():
    proved = runner.solve(ISLANDS, 2, "pcp")
    assert (proved.status, proved.value, proved.lower_bound, proved.gap) == ("infeasible", INF, INF, None)
    assert "no choice of 2 of the sites serves every client" in str(proved)
    unproved = runner.solve(ISLANDS, 2, "pcp", max_iterations=50)
    assert (unproved.status, unproved.centers, unproved.assignment) == ("limit", [], [])
    assert "one may exist" in str(unproved)
    assert runner.solve(ISLANDS, 2, "pcp", target=1e30).status == "infeasible"


def test_a_file_keeps_its_names_and_units(tmp_path):
    path = tmp_path / "road.csv"
    path.write_text("name,x,y\nAsh,0,0\nBirch,1.5,0\nCedar,4,0\n")
    instance = runner.read(path, decimals=1, format="Points")
    result = runner.solve(instance, 1, "pcp")
    assert (result.centers, result.value, result.worst_client.client) == (["Birch"], 2.5, "Cedar")
    assert runner.evaluate(str(path), "Cedar", "pcp").value == 4
    assert pickle.loads(pickle.dumps(result)) == result
    assert all(hasattr(result, key) for key in result.to_dict())


def test_every_field_of_a_file_is_an_option():
    assert ["path", *FILE_OPTIONS] == [item.name for item in fields(File)]


def test_a_benchmark_is_found_by_name_unless_a_file_has_that_name(data_dir, tmp_path, monkeypatch):
    monkeypatch.setenv("PCENTER_DATA", str(data_dir))
    monkeypatch.chdir(tmp_path)
    result = runner.solve("pmed1", problem="pcp", target="published", proof="none", time_limit=60)
    assert (result.p, result.value, result.published, result.status) == (5, 127, 127, "target")
    assert (result.lower_bound, result.gap, result.proof) == (None, None, None)
    assert len(runner.read("gr17").site_ids) == 17
    (tmp_path / "pmed1").write_text("2 1 1\n1 2 5\n")
    assert runner.read("pmed1").site_ids == (1, 2)


def test_an_iteration_budget_repeats_and_a_start_is_kept():
    matrix = np.random.default_rng(0).integers(1, 1000, (80, 60))
    first, second, other = (runner.solve(matrix, 6, "pcp", max_iterations=3, seed=seed) for seed in (1, 1, 2))
    assert replace(first, time=0, time_to_best=0) == replace(second, time=0, time_to_best=0)
    assert first.centers != other.centers
    assert (first.iterations, first.status, first.proof) == (3, "limit", None)
    assert first.gap == pytest.approx(1 - first.lower_bound / first.value) and "not proved" in str(first)
    assert runner.solve(matrix, 6, "pcp", max_iterations=0, start=range(6)).centers == list(range(6))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"p": None}, "give `p`"),
        ({"p": 2.5}, "whole number"),
        ({"p": 6}, "only 5 sites"),
        ({"problem": "median"}, "unknown problem"),
        ({"problem": "pcp", "method": "filtered"}, "no method"),
        ({"time_limit": 0}, "time_limit: "),
        ({"time_limit": math.nan}, "time_limit: "),
        ({"seed": -1}, "seed: "),
        ({"proof": True}, "proof: "),
        ({"proof": "exact", "max_iterations": 5}, "by the clock"),
        ({"target": "best"}, "target: "),
        ({"target": "published"}, "no value is published"),
        ({"fixed": [5]}, "no site '5'"),
        ({"start": [1]}, "start: "),
        ({"decimals": "two"}, "decimals: "),
        ({"instance": LINE[1:, :2] + 1}, "site_distances"),
        ({"instance": [[0, 1], [-1, 0]]}, r"matrix\[1, 0\]: .* negative"),
        ({"instance": None}, "matrix"),
        ({"instance": "absent"}, "absent: no such file"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(runner.InputError, match=message):
        runner.solve(**{"instance": LINE, "p": 2, **arguments})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: runner.evaluate(LINE, [1, "1"]), "given twice"),
        (lambda: runner.evaluate(LINE, [1]), "at least 2"),
        (lambda: runner.read(LINE), "expected the path"),
        (lambda: runner.read("a.csv", site="b.csv"), "no option `site`"),
        (lambda: runner.read("a.csv", format="shapefile"), "format: expected one of"),
        (lambda: runner.read("a.csv", first=True), "first: expected a whole number"),
    ],
)
def test_bad_calls(call, message):
    with pytest.raises(runner.InputError, match=message):
        call()


def test_solve_runs_outside_the_main_thread():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(runner.solve, LINE, 2, "pcp").result().value == 2


@pytest.mark.parametrize("proof", ["exact", "none"])
@pytest.mark.parametrize("insisting", [False, True])
def test_ctrl_c_returns_the_best_so_far(proof, insisting, monkeypatch):
    improved, handler = TaskChannel.improved, signal.getsignal(signal.SIGINT)

    def then_interrupt(session, *news):
        improved(session, *news)
        if insisting:
            raise KeyboardInterrupt
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(TaskChannel, "improved", then_interrupt)
    matrix = np.random.default_rng(0).integers(1, 10_000, (200, 200))
    result = runner.solve(matrix, 10, "pcp", proof=proof, time_limit=60)
    assert (result.status, result.proof) == ("interrupted", None)
    assert result.value == matrix[:, result.centers].min(axis=1).max()
    assert signal.getsignal(signal.SIGINT) is handler


def test_the_api_imports_only_what_it_needs():
    script = """
import sys, runner
assert "numpy" not in sys.modules
runner.evaluate([[0, 1], [1, 0]], [0], "pcp")
assert "numba" not in sys.modules
runner.solve("examples/villages.csv", 2, "pcp")
print(*{"mpi4py", "h5py", "pydantic", "matplotlib", "rich"} & set(sys.modules))
assert all(getattr(runner, name) for name in runner.__all__)
"""
    assert commands.run(script, program=["-c"], cwd=commands.ROOT).stdout.split() == []
