"""Whole campaigns, through the command line."""

import json
import os
import pty
import subprocess

import pytest

import runner
from jobs.instances import load, make_case
from jobs.instances.source import RegularGraph
from tests import commands, plain
from tests.commands import ROOT, SMALL, rows, run, write_config
from tests.runner.stored import finished_runs, times_run

PROVED_BY_PROPERTY2 = {**SMALL, "p": 40}


def test_outputs_have_the_promised_columns_and_true_values(tmp_path):
    run(write_config(tmp_path, variants=["pcp", "pncp", "pscp"], seeds=2, max_iterations=300))
    out = tmp_path / "out"
    runs, summary = rows(out / "runs.csv"), rows(out / "summary.csv")
    assert (
        ",".join(runs[0]) == "instance,n,p,problem,method,seed,status,value,time_to_best,time,iterations,rank"
    )
    assert ",".join(summary[0]) == "instance,n,p,problem,value,lower_bound,proof,published,centers,gap"
    assert [(row["status"], row["iterations"]) for row in runs] == [("limit", "300")] * 6
    for row in summary:
        case = make_case(load(RegularGraph(60, 6, 1)), row["problem"], 5)
        assert plain.value(case, [label - 1 for label in json.loads(row["centers"])]) == int(row["value"])
        assert row["proof"] == ""
    campaign = runner.load(out)
    assert [case.value for case in campaign.cases] == [int(row["value"]) for row in summary]
    assert all(campaign.trace(result)[-1].value == result.value for result in campaign.runs)
    assert (out / "report.html").exists()


def test_independent_runs_are_the_same_on_any_number_of_ranks(tmp_path, mpi):
    variants = ["pcp", "pncp", "pscp", "pncp/fast"]
    config = write_config(tmp_path, variants=variants, seeds=3, max_iterations=40, sharing="none")
    results = []
    for ranks in (1, 2, 4):
        out = tmp_path / str(ranks)
        run(config, "--out", out, ranks=ranks)
        runs = [{**row, "time": "", "time_to_best": "", "rank": ""} for row in rows(out / "runs.csv")]
        results.append((runs, rows(out / "summary.csv")))
    assert len(results[0][0]) == 12
    assert results[0] == results[1] == results[2]


def test_an_incumbent_reaches_a_running_task_on_another_rank(tmp_path, mpi):
    done = run(
        write_config(tmp_path, seeds=2, time_limit=100), ranks=3, program=["-m", "tests.runner.sharing"]
    )
    assert "rank 2 was given the solution of rank 1" in done.stdout


def test_a_proof_stops_the_case_and_skips_its_queue(tmp_path, mpi):
    run(write_config(tmp_path, instances=[PROVED_BY_PROPERTY2], seeds=20, time_limit=1000), ranks=3)
    statuses = [row["status"] for row in rows(tmp_path / "out/runs.csv")]
    assert "optimal" in statuses
    assert statuses.count("skipped") >= 18
    assert set(statuses) <= {"optimal", "stopped", "skipped"}
    (case,) = rows(tmp_path / "out/summary.csv")
    assert (case["proof"], case["lower_bound"], case["gap"]) == ("property2", case["value"], "0")


@pytest.mark.parametrize("ranks", [0, 3])
def test_an_exact_proof_does_not_wait_for_the_searches(tmp_path, ranks):
    config = write_config(tmp_path, variants=["pcp", "pncp", "pscp"], seeds=3, time_limit=1000, proof="exact")
    run(config, ranks=ranks)
    assert [row["proof"] for row in rows(tmp_path / "out/summary.csv")] == ["exact"] * 3
    assert "3 cases optimal by a certificate" in run("verify", tmp_path / "out").stdout


def test_an_open_case_keeps_its_bound_over_a_resume(tmp_path):
    hard = {"rndkreg": {"n": 800, "degree": 8, "seed": 1}, "p": 60}
    config = write_config(
        tmp_path, instances=[hard], variants=["pscp"], max_iterations=10, proof="exact", proof_time_limit=4
    )
    run(config)
    (first,) = runner.load(tmp_path / "out").cases
    run(config, "--set", "seeds=2")
    (second,) = runner.load(tmp_path / "out").cases
    assert first.proof is None
    assert 0 < second.gap < 1
    assert second.lower_bound == first.lower_bound
    assert "1 open case with a certificate" in run("verify", tmp_path / "out").stdout


def test_a_case_with_no_solution_is_never_called_optimal(tmp_path):
    (tmp_path / "od.csv").write_text("origin,destination,minutes\na,X,1\nb,Y,2\nc,Z,3\n")
    config = write_config(tmp_path, instances=[{"file": "od.csv", "p": 2}], variants=["pcp"], proof="exact")
    assert "0 of 1 case proved optimal" in run(config).stdout
    assert "1 case proved to have no solution" in run("verify", tmp_path / "out").stdout
    assert rows(tmp_path / "out/summary.csv")[0]["value"] == "inf"


def test_independent_runs_each_stop_on_their_own_proof(tmp_path):
    run(write_config(tmp_path, instances=[PROVED_BY_PROPERTY2], seeds=3, sharing="none"))
    assert [row["status"] for row in rows(tmp_path / "out/runs.csv")] == ["optimal"] * 3


def test_with_no_proof_nothing_is_called_optimal(tmp_path):
    run(write_config(tmp_path, instances=[PROVED_BY_PROPERTY2], max_iterations=200, proof="none"))
    assert rows(tmp_path / "out/runs.csv")[0]["status"] == "limit"
    (case,) = rows(tmp_path / "out/summary.csv")
    assert (case["proof"], case["lower_bound"]) == ("", "")


def test_the_published_values_are_reached_and_property2_proves_what_the_papers_list(tmp_path, data_dir):
    variants = ["pcp", "pncp", "pscp"]
    run(write_config(tmp_path, instances=[{"orlib": "1-40"}], variants=variants, target="published"), ranks=3)
    cases = runner.load(tmp_path / "out").cases
    assert [case.value <= case.published for case in cases] == [True] * 120
    proved = {
        name: [int(c.instance[4:]) for c in cases if c.problem == name and c.proof] for name in variants
    }
    assert proved == {
        "pcp": [],
        "pncp": [5, 9, 10, 12, 14, 15, 18, 19, 20, 24, 25, 28, 29, 30, 32, 33, 34, 36, 37, 38, 39, 40],
        "pscp": [10, 14, 15, 20, 25, 28, 29, 30, 32, 34, 37, 39],
    }
    run("verify", tmp_path / "out")


def test_more_seeds_and_instances_run_only_the_new_tasks(tmp_path):
    config = write_config(tmp_path, seeds=2, max_iterations=50)
    run(config)
    before = finished_runs(tmp_path / "out")
    done = run(config, "--set", "seeds=3", "--set", "instances.0.p=[5, 6]")
    assert "2 done before, 4 to run" in done.stdout
    assert finished_runs(tmp_path / "out")[:2] == before
    assert list(times_run(tmp_path / "out").values()) == [1] * 6


def test_changed_settings_and_changed_files_are_refused(tmp_path):
    graph = tmp_path / "graph.txt"
    run("generate", "rndkreg", "--n", 20, "--degree", 4, "--seed", 1, "-p", 3, "-o", graph)
    config = write_config(tmp_path, instances=[{"file": "graph.txt"}], max_iterations=50)
    run(config)
    results = (tmp_path / "out/results.h5").read_bytes()
    assert "max_iterations 50 (now 60)" in run(config, "--set", "max_iterations=60", status=2).stderr
    run("generate", "rndkreg", "--n", 20, "--degree", 4, "--seed", 2, "-p", 3, "-o", graph, "--force")
    assert "a different instance" in run(config, status=2).stderr
    assert "not the one" in run("verify", tmp_path / "out", status=1).stderr
    assert (tmp_path / "out/results.h5").read_bytes() == results


def test_a_warm_start_begins_where_an_earlier_campaign_ended(tmp_path):
    config = write_config(tmp_path, max_iterations=500)
    run(config)
    warm = (
        "--set",
        f"start={tmp_path / 'out'}",
        "--set",
        "max_iterations=0",
        "--set",
        "variants=[pncp/fast]",
    )
    run(config, "--out", tmp_path / "warm", *warm)
    assert rows(tmp_path / "warm/summary.csv") == rows(tmp_path / "out/summary.csv")
    assert "has no pcp solution" in run(config, *warm, "--set", "variants=[pcp]", status=2).stderr


def test_a_dry_run_counts_and_writes_nothing(tmp_path):
    config = write_config(tmp_path, variants=["pcp", "pncp"], seeds=30, time_limit="2n", proof="exact")
    done = run(config, "--dry-run", ranks=2)
    assert done.stdout.count("62 tasks in 2 cases") == 1
    assert "2.33 core-hours" in done.stdout
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("keys", "graph", "cause"),
    [
        ({"time_limt": 5}, "2 1 2\n1 2 1\n", "did you mean `time_limit`"),
        ({}, None, "graph.txt"),
        ({}, "4 3 2\n1 2 1\n2 3 1\n", "graph.txt"),
        ({}, "4 2 2\n1 2 1\n3 4 1\n", "connected"),
        ({}, "2 1 3\n1 2 1\n", "p = 3 is impossible: there are only 2 sites"),
    ],
    ids=["config", "missing", "truncated", "disconnected", "impossible-p"],
)
def test_bad_input_gets_one_message_before_any_work(tmp_path, keys, graph, cause):
    if graph:
        (tmp_path / "graph.txt").write_text(graph)
    done = run(write_config(tmp_path, instances=[SMALL, {"file": "graph.txt"}], **keys), ranks=3, status=2)
    (message,) = done.stderr.splitlines()
    assert message.startswith("error: ")
    assert cause in message
    assert not (tmp_path / "out").exists()


def test_a_bad_flag_is_reported_once(mpi):
    assert run("config.yaml", "--bogus", ranks=3, status=2).stderr.count("unrecognized arguments") == 1


def test_a_log_gets_plain_lines(tmp_path, mpi):
    done = run(write_config(tmp_path, time_limit=1), ranks=2, env={"TERM": "xterm"})
    assert "(n=60, p=5) pncp: " in done.stdout
    assert "\x1b" not in done.stdout


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_terminal_gets_a_live_display(tmp_path, mpi, ranks):
    ours, theirs = pty.openpty()
    config = write_config(tmp_path, time_limit=1)
    process = commands.start(
        config, ranks=ranks, stdout=theirs, stderr=subprocess.STDOUT, env={"TERM": "xterm"}
    )
    os.close(theirs)
    shown = b""
    with pytest.raises(OSError, match="Input/output"):  # how a terminal says that its program has gone
        while True:
            shown += os.read(ours, 65536)
    os.close(ours)
    assert process.wait() == 0
    assert b"0 of 1 tasks done, 1 running" in shown


def test_the_demo_runs_searches_until_every_case_is_proved(tmp_path):
    limits = ("--set", "proof_time_limit=200", "--set", "time_limit=200")
    done = run(ROOT / "configs/quickstart.yaml", *limits, cwd=tmp_path, ranks=4)
    out = tmp_path / "outputs/quickstart"
    assert [(row["value"], row["proof"]) for row in rows(out / "summary.csv")] == [
        (value, "exact") for value in ("40", "47", "84")
    ]
    stopped = [
        row for row in rows(out / "runs.csv") if row["method"] != "prover" and row["status"] == "stopped"
    ]
    assert stopped and f"{len(stopped)} of the 8 searches were stopped" in done.stdout
