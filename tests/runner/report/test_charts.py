"""What the charts are drawn from, and the size of the page."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.report import make_campaign, make_cases
from benchmarks.staged import Stage
from jobs.tasks import PROVER
from kernels.model import UNREACHABLE
from runner.report import report
from runner.report.charts.convergence import convergence_chart
from runner.report.charts.targets import run_distributions
from runner.report.charts.timeline import timeline
from runner.report.core_time import time_spent
from runner.report.data import read_campaign
from runner.report.overview import status_totals
from tests.runner.report.helpers import Page, case, task

moments = st.integers(0, 30)


@given(st.lists(st.tuples(moments, moments), max_size=8), moments)
def test_time_spent_is_the_sum_of_the_overlaps(spans, moment):
    starts, lengths = np.array(spans, float).reshape(-1, 2).T
    plain = sum(min(max(moment - start, 0), length) for start, length in spans)
    assert time_spent(starts, starts + lengths, np.array([moment]))[0] == pytest.approx(plain)


@pytest.mark.parametrize("block_rows", [1, 2, 3, 100])
def test_each_run_gets_its_own_trace(tmp_path, monkeypatch, block_rows):
    spec = case()
    stage = Stage(tmp_path, [spec], seeds=2)
    stage.run(task(spec, method=PROVER), "interrupted", 5, [(0.1, 9), (2, 8)])
    stage.run(task(spec, method=PROVER), "limit", 5, [(0.1, 9), (1, 8), (3, 7)])
    stage.run(task(spec, 0), "limit", 5, [(4, 6)])
    stage.run(task(spec, 1), None, 5, [(4, 9), (4.5, 5)])
    folder = stage.finish()
    monkeypatch.setattr("runner.storage.merged.BLOCK_ROWS", block_rows)
    campaign = read_campaign(folder)

    assert [traced.trace.values.tolist() for traced in campaign.all_runs] == [[9, 8], [9, 8, 7], [6], [9, 5]]
    assert campaign.all_runs[-1].run.status == "interrupted"
    assert campaign.cases[0].convergence.found_after == pytest.approx(19.5)


def test_early_stops_and_their_saving(tmp_path):
    spec = case(sharing="incumbent", property2=100)
    stage = Stage(tmp_path, [spec], seeds=3)
    stage.run(task(spec, 0), "optimal", 2, [(0, 150), (2, 100)], rank=1)
    stage.run(task(spec, 1), "stopped", 3, [(0, 160)], rank=2)
    stage.run(task(spec, method=PROVER), "stopped", 3, [(0, 160)], rank=3)
    stage.run(task(spec, 2), "skipped", 0, [], rank=0)
    campaign = read_campaign(stage.finish())

    assert status_totals(campaign) == [("optimal", 1, 2, 8), ("stopped", 2, 6, 7), ("skipped", 1, 0, 10)]
    assert campaign.cases[0].convergence.proved_after == pytest.approx(6)
    drawn = timeline(campaign)
    assert [label for _, label in drawn.lanes.y_axis.ticks] == ["rank 1", "rank 2", "rank 3"]
    assert "3 more to stop or skip, saving 17 s" in drawn.lanes.marks[-1].tip
    assert {"used: 8 s", "saved: 25 s"} <= {mark.tip for mark in drawn.savings.marks}


def test_the_timeline_leaves_out_the_pause_between_attempts(tmp_path):
    spec = case()
    stage = Stage(tmp_path, [spec], seeds=1)
    stage.run(task(spec), "interrupted", 3, [(1, 100)])
    stage.resume(at=86400)
    stage.run(task(spec), "limit", 10, [(1, 100)])
    lanes = timeline(read_campaign(stage.finish())).lanes
    assert lanes.x_axis.high == pytest.approx(13) and lanes.marks[-1].tip == "attempt 2"


def test_runs_that_miss_the_target_still_count(tmp_path):
    spec = case(published=110)
    stage = Stage(tmp_path, [spec], seeds=4)
    for seed, trace in enumerate([[(1, 110), (4, 100)], [(2, 100)], [(3, 105)], [(1, 120)]]):
        stage.run(task(spec, seed), "limit", 10, trace)
    campaign = read_campaign(stage.finish())
    figures = [chart.legend["weighted"] for chart in run_distributions(campaign)]
    assert figures == ["2 of 4, half by 4 s", "3 of 4, half by 2 s"]
    assert convergence_chart(campaign.cases[0]).marks[-1].tip == "weighted: the median run ends at 102.5"


@pytest.mark.parametrize("sharing", ["none", "incumbent"])
@pytest.mark.parametrize("decimals", [-2, 0, 7])
@pytest.mark.parametrize("trace", [[(0, 0)], [(0, UNREACHABLE), (0, 5)], [(1e-9, 10**8), (5e5, 10**8 - 1)]])
def test_extreme_charts_stay_inside_their_frame(tmp_path, sharing, decimals, trace):
    spec = case(sharing=sharing, decimals=decimals, property2=0)
    stage = Stage(tmp_path, [spec], seeds=1)
    stage.run(task(spec), "limit", trace[-1][0], trace)
    campaign = read_campaign(stage.finish())
    for plot in (convergence_chart(campaign.cases[0]), timeline(campaign).savings):
        numbers = [float(n) for mark in plot.marks for n in re.findall(r"nan|-?[\d.]+", mark.path)]
        assert numbers and all(math.isfinite(n) and 0 <= n <= plot.width for n in numbers)
        assert plot.y_axis.ticks


def test_a_large_page_is_small_and_needs_nothing_else(tmp_path):
    make_campaign(tmp_path, make_cases(30, "none"), tasks=2000, ranks=4)
    report(tmp_path)
    page, source = Page(tmp_path), (tmp_path / "report.html").read_text(encoding="utf-8")
    assert len(page.all("svg")) == 30 + 6 + 2
    assert len(source) < 500_000
    links = [attributes.get(key, "#") for _, attributes in page.elements for key in ("src", "href")]
    assert all(link.startswith(("#", "data:")) for link in links)
    assert not re.search(r"https?:|url\(|@import", source)
