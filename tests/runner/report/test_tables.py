"""The figures in the tables, on campaigns small enough to work out by hand."""

from dataclasses import replace

import pytest

from benchmarks.staged import Stage
from jobs.reference.optima import known_optima, known_optimum
from jobs.reference.published import published_value
from jobs.tasks import PROVER
from kernels.model import UNREACHABLE
from runner.report.data import read_campaign
from runner.report.tables.rows import case_row
from tests.runner.report.helpers import Page, case, one_run, picked, reported, table, task

STATISTICS = {"average", "worst", "hits", "time_to_best"}


def test_statistics_count_only_finished_searches(tmp_path, capsys):
    spec = case(property2=80, published=125)
    stage = Stage(tmp_path, [spec], seeds=6)
    stage.run(task(spec, 0), "limit", 10, [(0, 150), (1, 100)])
    stage.run(task(spec, 1), "limit", 10, [(2, 100)])
    stage.run(task(spec, 2), "limit", 10, [(6, 130)])
    stage.run(task(spec, 3), "interrupted", 1, [(0.5, 95)])
    stage.run(task(spec, 4), "failed", 1, [(0.5, 900)])
    stage.run(task(spec, 5), "skipped", 0, [])
    stage.run(task(spec, method=PROVER), "limit", 5, [(1, 90)])
    [row] = table(reported(stage), "pncp-weighted")

    assert picked(row, "best", "average", "worst", "hits", "runs") == ["100", "110", "130", "2", "3"]
    assert picked(row, "time_to_best", "gap_to_published", "lower_bound", "gap") == ["3", "-20", "80", "20"]
    assert picked(table(tmp_path, "pncp")[0], "best", "found_by", "proof") == ["90", PROVER, ""]
    assert not list(tmp_path.glob(f"tables/*{PROVER}*"))
    out = capsys.readouterr().out
    assert "2 tasks still to run" in out and "1 task failed: it broke" in out


def test_a_resumed_task_counts_once(tmp_path):
    spec = case()
    stage = Stage(tmp_path, [spec], seeds=1)
    stage.run(task(spec), "interrupted", 2, [(1, 300)])
    stage.resume(at=5000)
    stage.run(task(spec), "limit", 10, [(1, 300), (4, 120)])
    [row] = table(reported(stage), "pncp-weighted")
    assert picked(row, "runs", "worst", "time_to_best") == ["1", "120", "4"]
    assert table(tmp_path, "pncp")[0]["found_after"] == "6"


@pytest.mark.parametrize("sharing", ["incumbent", "proof"])
def test_runs_that_share_have_no_statistics(tmp_path, capsys, sharing):
    folder = one_run(tmp_path, case(sharing=sharing), 100)
    out, page = capsys.readouterr().out, Page(folder)
    for name in (path.stem for path in folder.glob("tables/*.csv")):
        assert not STATISTICS & table(folder, name)[0].keys()
    assert not STATISTICS & set(out.splitlines()[2].split())
    assert "sharing: none" in out and "sharing: none" in page.text
    assert "Worst" not in page.text and "runs that reached" not in page.text


def test_a_method_is_not_compared_by_runs_that_adopted_a_solution(tmp_path):
    spec = case(sharing="incumbent", methods=("weighted", "fast"))
    stage = Stage(tmp_path, [spec], seeds=1)
    stage.run(task(spec), "limit", 10, [(1, 100)])
    stage.run(task(spec, method="fast"), "limit", 10, [(0, 400)])
    assert {path.stem for path in reported(stage).glob("tables/*")} == {"pncp", "pncp-weighted"}


def test_only_the_method_that_met_the_bound_has_the_proof(tmp_path):
    spec = case(property2=80, published=100, methods=("weighted", "fast"))
    stage = Stage(tmp_path, [spec], seeds=2)
    for seed, method, value in [
        (0, "weighted", 100),
        (1, "weighted", 120),
        (0, "fast", 110),
        (1, "fast", 150),
    ]:
        stage.run(task(spec, seed, method), "limit", 10, [(2, value)])
    stage.bound(spec, 100, at=15)
    folder = reported(stage)

    assert picked(table(folder, "pncp")[0], "proof", "found_after", "proved_after") == ["exact", "2", "15"]
    assert table(folder, "pncp-weighted")[0]["proof"] == "exact"
    assert picked(table(folder, "pncp-fast")[0], "proof", "hits") == ["", "1"]
    keys = "method", "at_best", "optimal", "runs_at_best", "excess", "at_published", "above_published"
    assert [picked(row, *keys) for row in table(folder, "methods")] == [
        ["weighted", "1", "1", "50", "10", "1", "0"],
        ["fast", "0", "0", "0", "30", "0", "1"],
    ]


def test_values_are_in_the_inputs_units(tmp_path, capsys):
    folder = one_run(tmp_path, case(decimals=2, property2=1000), 1250)
    assert picked(table(folder, "pncp-weighted")[0], "best", "average", "gap") == ["12.5", "12.5", "20"]
    assert " 12.50 " in capsys.readouterr().out


def test_the_last_row_has_the_means(tmp_path):
    specs = [case(p=5), case(p=6)]
    stage = Stage(tmp_path, specs, seeds=1)
    for spec, value in zip(specs, (100, 51), strict=True):
        stage.run(task(spec), "limit", 10, [(1, value)])
    last = (reported(stage) / "tables/pncp-weighted.md").read_text().splitlines()[-1]
    assert last.replace("|", " ").split() == ["mean", "75.50", "75.50", "75.50", "1.0000", "1.0"]


@pytest.mark.parametrize("sharing", ["none", "incumbent"])
@pytest.mark.parametrize(("bound", "note"), [(5, "leaves a client unserved"), (UNREACHABLE, "infeasible")])
def test_an_infinite_value(tmp_path, sharing, bound, note):
    folder = one_run(tmp_path, case(sharing=sharing, property2=bound), UNREACHABLE)
    assert picked(table(folder, "pncp-weighted")[0], "best", "note") == ["inf", note]
    assert r"$\infty$" in (folder / "tables/pncp.tex").read_text()
    assert "nan" not in Page(folder).text.split()


def test_a_campaign_without_a_run(tmp_path, capsys):
    folder = reported(Stage(tmp_path, [case()], seeds=3))
    assert picked(table(folder, "pncp")[0], "best", "note") == ["", "no result yet"]
    assert "3 tasks still to run" in capsys.readouterr().out and "3 tasks still to run" in Page(folder).text


def pmed1(**changes):
    return case("pmed1", problem="pcp", **{"published": 127, **changes})


@pytest.mark.parametrize(
    ("spec", "value", "note", "warned"),
    [
        (pmed1(), 121, "below the proved optimum 127: likely a misread instance", True),
        (pmed1(property2=130), 140, "bound above the proved optimum 127: likely a misread instance", True),
        (case(property2=80), 79, "below its own lower bound 80: one of the two is wrong", True),
        (case(published=100), 99, "below published", False),
        (pmed1(), 127, "", False),
        (pmed1(fixed=(3,)), 127, "", False),
        (pmed1(fixed=(3,), property2=130), 140, "", False),
        (pmed1(published=None), 121, "", False),
    ],
)
def test_flags(tmp_path, capsys, spec, value, note, warned):
    folder = one_run(tmp_path, spec, value)
    assert picked(table(folder, spec.name.problem)[0], "note", "proof") == [note, ""]
    assert (f"warning: {spec.name}: {note}" in capsys.readouterr().out) == warned
    assert ("Check these results" in Page(folder).text) == warned


def test_known_optima_agree_with_the_literature():
    assert known_optimum("pmed1", 100, 5, "pcp") == 127
    assert known_optimum("pmed1", 100, 6, "pcp") is None
    for name, optimum in known_optima().items():
        assert optimum <= (published_value(*name) or optimum), name


def test_fixed_sites_show_in_the_tables(tmp_path, capsys):
    folder = one_run(tmp_path, case(fixed=(3, 6)), 100)
    [row] = table(folder, "pncp")
    assert len(row["fixed"].split(", ")) == 2
    assert row["fixed"] in capsys.readouterr().out and "(2 fixed)" in Page(folder).text


@pytest.mark.parametrize(("bound", "shown"), [(30_000_000, "42.15 "), (42_147_701, "42.14775 ")])
def test_people_see_sensible_digits_and_csv_has_all(tmp_path, capsys, bound, shown):
    folder = one_run(tmp_path, case(decimals=6, property2=bound), 42_147_749)
    out = capsys.readouterr().out
    assert shown in out and " 0.00 " not in out
    assert table(folder, "pncp")[0]["best"] == "42.147749"


def test_an_open_proof_says_how_far_it_has_come(tmp_path):
    [data] = read_campaign(one_run(tmp_path, case(), 50)).cases
    data.result = replace(data.result, progress=0.25, seconds_left=30.0)
    assert case_row(data)["note"].text == "proof about 25.0% done, 30 s of core time left"
