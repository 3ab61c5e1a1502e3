"""Budgets, and limits that are raised between attempts."""

import pytest

import runner
from tests.commands import SMALL, rows, run, write_config


@pytest.mark.parametrize("ranks", [0, 3])
def test_a_budget_ends_early_once_every_case_is_proved(tmp_path, ranks):
    keys = {"variants": ["pcp", "pscp"], "seeds": 20, "proof": "exact", "budget": "1h"}
    run(write_config(tmp_path, **keys), ranks=ranks)
    assert [case.proof for case in runner.load(tmp_path / "out").cases] == ["exact"] * 2
    run("verify", tmp_path / "out")


def test_a_budget_ends_searches_whose_own_limit_is_longer(tmp_path):
    run(write_config(tmp_path, seeds=3, time_limit="1h", budget=2))
    assert {row["status"] for row in rows(tmp_path / "out/runs.csv")} <= {"stopped", "skipped"}


def test_the_budget_of_a_job_needs_one(tmp_path):
    done = run(write_config(tmp_path, budget="job"), status=2, env={"SLURM_JOB_ID": ""})
    assert "`budget: job` needs a SLURM job" in done.stderr


def test_a_raised_limit_and_an_exact_proof_go_on_in_the_same_folder(tmp_path):
    config, out = write_config(tmp_path, instances=[SMALL], time_limit=0.05), tmp_path / "out"
    run(config)
    run(config, "--set", "time_limit=0.1")
    assert [(each.status, each.time_limit) for each in runner.load(out).runs] == [("limit", 0.1)]
    run(config, "--set", "time_limit=0.1", "--set", "proof=exact")
    assert [case.proof for case in runner.load(out).cases] == ["exact"]
    run("verify", out)
    assert "time_limit" in run(config, "--set", "proof=exact", status=2).stderr
