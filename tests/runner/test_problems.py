"""The problems with parameters, from flags, config keys and arguments to stored and verified results."""

import json
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest

import runner
from jobs.config.schema import Config
from jobs.instances import load, make_case
from jobs.instances.source import File
from runner import evaluate, solve
from tests import plain
from tests.commands import rows

PLACES = np.array([0, 1, 4, 9, 11, 20, 22, 30])
LINE = np.abs(PLACES[:, None] - PLACES)


def command(*arguments):
    done = subprocess.run(
        [sys.executable, "-m", "runner", *map(str, arguments)], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def matrix(tmp_path):
    np.save(tmp_path / "line.npy", LINE)
    return tmp_path / "line.npy"


@pytest.mark.parametrize(
    ("flags", "name"),
    [
        ("--problem closest --alpha 3", "closest(alpha=3)"),
        ("--problem neighbor --alpha 3", "neighbour(alpha=3)"),
        ("--backups 2", "pncp(backups=2)"),
    ],
)
def test_solve_proves_stores_and_lists_every_center(flags, name, matrix, tmp_path):
    out = tmp_path / "out"
    result = json.loads(command("solve", matrix, "-p", 4, *flags.split(), "--json", "--out", out))
    best = plain.optimum(make_case(load(File(matrix)), name, 4))
    assert (result["problem"], result["value"], result["status"]) == (name, best, "optimal")
    worst = max(rows(out / "assignment.csv"), key=lambda row: int(row["cost"]))
    assert len({int(worst[key]) for key in ("center", "backup", "backup_2")} & set(result["centers"])) == 3
    command("verify", out)


def test_the_summary_names_every_backup_of_the_worst_client():
    summary = str(evaluate(LINE, [0, 1, 2, 3], "pncp(backups=2)"))
    assert "7, served by 3 with backups 2, 1" in summary


def test_a_campaign_keeps_parameters_apart(matrix, tmp_path):
    names = ["closest", "closest(alpha=3)", "neighbour", "neighbour(count_centers=true)"]
    config = {"instances": [{"file": str(matrix), "p": 4}], "variants": names, "proof": "exact"}
    (tmp_path / "config.yaml").write_text(json.dumps(config))
    command(tmp_path / "config.yaml", "--out", tmp_path / "out")
    found = {row["problem"]: int(row["value"]) for row in rows(tmp_path / "out/summary.csv") if row["proof"]}
    assert found == {name: plain.optimum(make_case(load(File(matrix)), name, 4)) for name in names}
    assert "p-3-closest center" in (tmp_path / "out/report.html").read_text()
    command("verify", tmp_path / "out")


def test_a_config_key_reaches_the_variants_that_have_it():
    tree = {"instances": [{"orlib": 1}], "alpha": 3}
    config = Config.model_validate(tree | {"variants": ["pcp/fast", "closest"]})
    assert config.variants == [("pcp", "fast"), ("closest(alpha=3)", "weighted")]
    with pytest.raises(ValueError, match="`alpha` is for closest and neighbour"):
        Config.model_validate(tree)


def test_a_center_is_no_client_unless_it_is_counted():
    assert runner.evaluate(LINE, [0, 7], "neighbour").value == 29
    assert runner.evaluate(LINE, [0, 7], "neighbour", count_centers=True).value == 30
    assert runner.solve(LINE, 7, "neighbour").value == 3


def test_a_client_is_not_a_site_elsewhere_that_has_its_number():
    assert runner.evaluate([[5, 9], [1, 2], [3, 4]], [0, 1], "neighbour").value == 9


def test_a_long_sum_does_not_pass_for_unserved():
    result = runner.solve(np.full((3, 3), 2 * 10**8), 3, "closest", alpha=3)
    assert (result.value, result.status) == (6 * 10**8, "optimal")


@pytest.mark.parametrize(
    ("problem", "parameters", "name"),
    [
        ("closest", {"alpha": 3}, "closest(alpha=3)"),
        ("neighbor", {"count_centers": True}, "neighbour(count_centers=true)"),
        ("pncp", {"backups": 2}, "pncp(backups=2)"),
    ],
)
def test_solve_takes_the_parameters_as_arguments(problem, parameters, name):
    matrix = [[abs(a - b) for a in (0, 1, 3, 7, 12, 20)] for b in (0, 1, 3, 7, 12, 20)]
    result = solve(matrix, 3, problem, **parameters)
    assert (result.problem, result.status) == (name, "optimal")
    assert result.value == min(evaluate(matrix, each, name).value for each in combinations(range(6), 3))
