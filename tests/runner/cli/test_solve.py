import json
import os
import pty
import signal

import numpy as np
import pytest

import runner
from runner.api.options import FILE_OPTIONS
from tests.commands import finish, rows, run, start, write_config

ROAD = 'name,x,y\n007,0,0\n"Birch, Upper",1.5,0\n<b>Cedar</b>,4,0\nDale,9,0\nElm,10,0\n'


@pytest.fixture
def road(tmp_path):
    path = tmp_path / "road.csv"
    path.write_text(ROAD)
    return path


def strict_json(text):
    return json.loads(text, parse_constant=pytest.fail)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_json_is_all_of_standard_output(road):
    done = run("solve", road, "-p", 2, "--problem", "pcp", "--fixed", "007", "--json")
    answer = strict_json(done.stdout)
    expected = {"problem": "pcp", "p": 2, "value": 4, "lower_bound": 4, "proof": "exact"}
    assert answer.items() >= expected.items()
    assert answer["centers"][0] == "007" and 0 <= answer["time_to_best"] <= answer["time"]
    assert "Read road.csv" in done.stderr


@pytest.mark.parametrize("flags", [['"Birch, Upper", Elm'], ["Birch, Upper", "--fixed", "Elm"]])
def test_an_id_may_hold_a_comma(road, flags):
    words = run("solve", road, "-p", 2, "--problem", "pcp", "--fixed", *flags).stdout
    assert "Birch, Upper (fixed), Elm (fixed)" in words and "<b>Cedar</b>, served by Birch, Upper" in words


def test_a_name_that_the_terminal_cannot_show_is_escaped(road):
    road.write_text("name,x,y\nA,0,0\nKöln,1,0\nC,2,0\n", encoding="utf-8")
    done = run("solve", road, "-p", 1, "--problem", "pcp", env={"PYTHONIOENCODING": "ascii"})
    assert r"served by K\xf6ln" in done.stdout


def test_the_output_folder_verifies_and_is_replaced_by_the_next_solve(road, tmp_path):
    out = tmp_path / "deep" / "out"
    run("solve", road, "-p", "1-3", "--problem", "pcp", "--out", out)
    assert [case.value for case in runner.load(out).cases] == [6, 2.5, 1.5]
    assert "Trade-off" in (out / "report.html").read_text()

    done = run("solve", road, "-p", 2, "--fixed", "007,Dale", "--seed", 4, "--out", out, "--json")
    assert (out / "result.json").read_text() == done.stdout
    assert list(rows(out / "assignment.csv")[2].values()) == ["2", "<b>Cedar</b>", "007", "Dale", "4", "13"]
    page = (out / "report.html").read_text()
    assert '<svg class="map"' in page and "&lt;b&gt;Cedar" in page and "<b>Cedar" not in page
    assert [(case.problem, case.value) for case in runner.load(out).cases] == [("pncp", 13)]
    assert "1 case optimal by a certificate" in run("verify", out).stdout


def test_an_infeasible_p_is_said_plainly(tmp_path):
    path, out = tmp_path / "islands.npy", tmp_path / "out"
    np.save(path, [[1, np.inf], [np.inf, 2]])
    answer = strict_json(run("solve", path, "-p", "2,1", "--problem", "pcp", "--json", "--out", out).stdout)
    summary = [(each["p"], each["status"], each["value"], each["centers"]) for each in answer["results"]]
    assert summary == [(1, "infeasible", None, []), (2, "optimal", 2, [1, 2])]
    page = (out / "report.html").read_text()
    assert "no choice of 1 of the sites serves every client" in page and "<svg" not in page
    run("verify", out)


def test_other_work_is_never_overwritten(road, tmp_path):
    run(write_config(tmp_path, variants=["pcp"], max_iterations=1))
    (tmp_path / "report.html").write_text("mine")
    solved = tmp_path / "solved"
    run("solve", road, "-p", 2, "--problem", "pcp", "--out", solved)
    (solved / "assignment.csv").write_text(ROAD)
    before = contents(tmp_path)
    for path, out, cause in [
        (road, tmp_path / "out", "holds a campaign's results"),
        (road, tmp_path, "report.html was not written by `solve`"),
        (road, road, "it is a file"),
        (road, road / "below", "cannot be the output folder"),
        (solved / "assignment.csv", solved, "assignment.csv is an input"),
    ]:
        done = run("solve", path, "-p", 2, "--out", out, status=2)
        assert cause in done.stderr and "value" not in done.stdout
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "give `p`"),
        (["-p", "2-9"], "only 5 sites"),
        (["-p", "few"], "-p: expected a whole number"),
        (["-p", 2, "--fixed", "Dael"], "did you mean 'Dale'"),
        (["-p", 2, "--format", "shapefile"], "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_no_folder(road, tmp_path, flags, cause):
    done = run("solve", road, *flags, "--json", "--out", tmp_path / "out", status=2)
    assert cause in done.stderr.splitlines()[-1] and "Traceback" not in done.stderr
    assert not done.stdout and not (tmp_path / "out").exists()


def test_help_has_every_reading_option_and_needs_no_numpy():
    done = run("solve", "--help", program=["-X", "importtime", "-m", "runner"])
    assert all(f"--{name.replace('_', '-')}" in done.stdout for name in FILE_OPTIONS)
    assert "argparse" in done.stderr and "numpy" not in done.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_gives_the_best_so_far(tmp_path, number):
    matrix = np.random.default_rng(0).integers(1, 10_000, (300, 300))
    np.save(tmp_path / "hard.npy", matrix)
    flags = ("-p", "15,16", "--problem", "pcp", "--time-limit", 200, "--json", "--out", tmp_path / "out")
    screen, terminal = pty.openpty()
    process = start("solve", tmp_path / "hard.npy", *flags, stderr=terminal)
    os.close(terminal)
    with os.fdopen(screen, "rb", buffering=0) as progress:
        shown = b""
        while b"p = 15: value" not in shown:
            shown += progress.read(1000)
        process.send_signal(number)
        done = finish(process)
    [answer] = strict_json(done.stdout)["results"]
    assert (done.returncode, answer["status"], answer["proof"]) == (75, "interrupted", None)
    assert answer["value"] == matrix[:, np.array(answer["centers"]) - 1].min(axis=1).max()
    assert len(rows(tmp_path / "out" / "assignment.csv")) == 300


def test_only_a_real_compile_is_announced(road, tmp_path):
    flags = ("solve", road, "-p", 2, "--problem", "pcp")
    process = start(*flags, env={"PCENTER_CACHE": str(tmp_path / "cache")})
    assert process.stderr.readline().startswith("Compiling")
    process.kill()
    finish(process)
    run(*flags)
    assert run(*flags).stderr == ""
