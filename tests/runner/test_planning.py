"""Weights, `radius` and `evaluate`, from flags, config keys and arguments to stored and verified results."""

import json
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest

import runner
from jobs.instances.formats.points import points_raw
from jobs.instances.raw import numbered
from runner.results.fewer import verify_fewer
from runner.results.verification import verify
from tests.commands import rows
from tests.on_demand import both_ways
from tests.runner.test_problems import LINE, PLACES, command

PEOPLE = [10**8, 3, 0, 2 * 10**8, 1.5, 7, 10**8, 9 * 10**7]


@pytest.fixture
def road(tmp_path):
    lines = [f"{name},{x},0,{people}" for name, x, people in zip("abcdefgh", PLACES, PEOPLE, strict=True)]
    (tmp_path / "road.csv").write_text("\n".join(["name,x,y,population", *lines]))
    return tmp_path / "road.csv"


def best_pcp(p, weights=1):
    return min((LINE[:, each].min(axis=1) * weights).max() for each in combinations(range(8), p))


def test_weighted_values_beyond_32_bits_are_stored_shown_and_verified(road, tmp_path):
    out = tmp_path / "out"
    flags = ["-p", 2, "--problem", "pcp", "--weights", "population", "--json", "--out", out]
    result = json.loads(command("solve", road, *flags))
    assert (result["value"], result["status"]) == (best_pcp(2, PEOPLE), "optimal")
    assert max(float(row["cost"]) for row in rows(out / "assignment.csv")) == result["value"] > 2**29
    assert runner.load(out).cases[0].value == result["value"]
    assert f"<td>{result['value']:.0f}</td>" in (out / "report.html").read_text()
    command("verify", out)


def test_a_campaign_keeps_weights_apart(road, tmp_path):
    (tmp_path / "risk.txt").write_text("\n".join(map(str, range(8))))
    entries = [
        {"file": "road.csv", "p": 2} | more
        for more in ({}, {"weights": "population"}, {"weights": "risk.txt"})
    ]
    (tmp_path / "config.yaml").write_text(
        json.dumps({"instances": entries, "variants": "pcp", "proof": "exact"})
    )
    command(tmp_path / "config.yaml", "--out", tmp_path / "out")
    found = [(case.value, bool(case.proof)) for case in runner.load(tmp_path / "out").cases]
    assert found == [(best_pcp(2, weights), True) for weights in (1, PEOPLE, np.arange(8))]
    command("verify", tmp_path / "out")


def test_a_client_of_weight_zero_need_not_be_served():
    result = runner.solve([[1, 5], [4, 3], [np.inf, np.inf]], 1, "pcp", weights=[0.5, 2, 0])
    assert (result.value, result.centers, result.status) == (6, [1], "optimal")
    assert result.assignment[1:] == [(1, 1, None, 3, 6), (2, None, None, np.inf, 0)]


def test_a_weight_multiplies_the_whole_trip():
    assert runner.evaluate(LINE, [0, 3], weights={client: client == 2 for client in range(8)}).value == 4 + 9


def test_a_method_without_weights_is_refused():
    with pytest.raises(runner.InputError, match="does not take weights"):
        runner.solve(LINE, 2, method="fast", weights=PEOPLE)


def test_a_radius_gives_the_fewest_centers(road, tmp_path):
    flags = ["--problem", "pcp", "--radius", 3.5, "--json", "--out", tmp_path / "out"]
    result = json.loads(command("solve", road, *flags))
    assert best_pcp(3) > 3.5 >= best_pcp(4) == result["value"]
    assert (result["p"], result["least_p"], result["radius"]) == (4, 4, 3.5)
    assert "proved that fewer cannot" in (tmp_path / "out/report.html").read_text()
    assert "No p below 4 keeps every client within 3.5" in command("verify", tmp_path / "out")
    assert "p = 5 is enough for 3, and it is proved" in str(
        runner.solve(LINE, problem="pcp", radius=3, fixed=0)
    )


def test_verify_needs_a_proof_for_each_smaller_p(road, tmp_path):
    out = tmp_path / "out"
    result = json.loads(command("solve", road, "--radius", 12, "--json", "--out", out))
    arrays = dict(np.load(out / "fewer.npz"))
    assert {int(key.split("/")[0]) for key in arrays} == set(range(2, result["p"])) > {2}

    def fault(**changes):
        (out / "result.json").write_text(json.dumps(result | changes))
        findings = verify(out)
        verify_fewer(out, findings)
        return " ".join(findings.faults)

    assert not fault()
    assert "does not reach the radius" in fault(radius=13)
    assert "does not fit" in fault(radius=1) and "does not fit" in fault(least_p=8)
    assert "does not prove" in fault(radius="far")
    np.savez(out / "fewer.npz", **{key: array for key, array in arrays.items() if key[0] != "2"})
    assert "nothing rules out p = 2" in fault()
    (out / "fewer.npz").write_bytes((out / "fewer.npz").read_bytes()[:99])
    assert "does not prove" in fault()


@pytest.mark.parametrize("problem", ["pncp", "pscp"])
def test_a_client_beyond_the_radius_is_named_without_a_matrix(problem):
    points = np.column_stack([[*range(40), 100], np.zeros(41)])
    instance = both_ways(points_raw("line", points, numbered(41), False))[1]
    with pytest.raises(runner.InputError, match=r"at least: 41 \(61\); there may be more"):
        runner.solve(instance, problem=problem, radius=30, time_limit=600)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"radius": 2.5}, r"these clients cost at least: 7 \(8\), 2 \(3\)$"),
        ({"radius": -1}, "expected a number"),
        ({"radius": "published"}, "expected a number"),
        ({"radius": 9, "p": 3}, "leave out `p`"),
    ],
)
def test_a_radius_is_refused_with_its_reason(arguments, message):
    with pytest.raises(runner.InputError, match=message):
        runner.solve(LINE, **arguments)


def test_evaluate_shows_failures_and_the_pcp_optimum(road):
    result = json.loads(command("evaluate", road, "--centers", "d,e", "--json"))
    assert result["value"] == 19 + 2
    assert result["failures"] == [
        {"center": "e", "client": "h", "cost": 21, "before": 19},
        {"center": "d", "client": "a", "cost": 11, "before": 9},
    ]
    plan, plain = result["comparison"]
    assert (plan["normal"], plan["bad"]) == (19, 21)
    assert (plain["title"], plain["normal"]) == ("the pcp optimum", best_pcp(2))
    assert plain["bad"] == runner.evaluate(road, plain["centers"]).value > 21
    text = command("evaluate", road, "--centers", "d,e", "--problem", "pscp")
    assert "d a 11 9" in " ".join(text.split())


def test_the_page_sets_the_answer_beside_the_pcp_optimum(road, tmp_path):
    command("solve", road, "-p", 2, "--out", tmp_path / "out")
    assert f"the pcp optimum</td><td>{best_pcp(2)}</td>" in (tmp_path / "out/report.html").read_text()


def test_nothing_is_compiled_once_the_clock_of_a_weighted_case_runs():
    script = """
import numpy as np, runner
from numba.extending import is_jitted
from runner.api import running
import gc

def compiled():
    return sum(len(each.overloads) for each in gc.get_objects() if is_jitted(each))

def run(self, signals, run=running.Solver.run):
    before = compiled()
    results = run(self, signals)
    assert compiled() == before > 0
    return results

running.Solver.run = run
runner.solve(np.arange(36).reshape(6, 6) * 7 % 11, 2, "pcp", weights=range(6), max_iterations=50)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
