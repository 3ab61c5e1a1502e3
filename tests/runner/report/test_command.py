"""`report DIR` on real campaigns, and its page in a real browser."""

import html
import json
import os
import re
import shutil
import subprocess

import pytest

from benchmarks.staged import Stage
from tests.commands import ROOT, SMALL, rows, run, write_config
from tests.runner.report.helpers import case, one_run, picked, reported, table, task


def test_the_tables_agree_with_the_runs(tmp_path):
    config = write_config(tmp_path, variants=["pncp/fast"], seeds=4, max_iterations=1, sharing="none")
    out = tmp_path / "out"
    assert "report.html" in run(config).stdout
    values = [int(row["value"]) for row in rows(out / "runs.csv")]
    [row] = table(out, "pncp-fast")
    assert list(map(float, picked(row, "best", "average", "worst", "hits"))) == [
        min(values),
        sum(values) / 4,
        max(values),
        values.count(min(values)),
    ]


def test_a_proved_campaign_whose_searches_were_skipped(tmp_path):
    run(write_config(tmp_path, instances=[SMALL], variants=["pcp"], seeds=2, time_limit=50, proof="exact"))
    out = tmp_path / "out"
    (out / "results.h5").unlink()
    done = run("report", out, env={"HOME": os.devnull, "COLUMNS": "20", "PYTHONIOENCODING": "ascii"})
    [summary], [row] = rows(out / "summary.csv"), table(out, "pcp")
    assert picked(row, "best", "proof") == [summary["value"], "exact"]
    assert 0 <= float(row["found_after"]) <= float(row["proved_after"])
    assert re.search(rf"^pcp +{summary['instance']} .* exact ", done.stdout, re.MULTILINE)
    assert "saved 1.67 min" in done.stdout and not done.stderr


def test_it_merges_only_when_the_rank_files_are_newer(tmp_path):
    spec = case()
    stage = Stage(tmp_path, [spec], seeds=2)
    stage.run(task(spec, 0), "limit", 10, [(1, 100)])
    results = stage.finish() / "results.h5"
    stale, merged_at = results.read_bytes(), results.stat().st_mtime_ns
    run("report", tmp_path)
    assert results.stat().st_mtime_ns == merged_at

    stage.resume(at=100)
    stage.run(task(spec, 1), "limit", 10, [(1, 90)])
    stage.finish()
    results.write_bytes(stale)
    os.utime(results, ns=(merged_at, merged_at))
    run("report", tmp_path)
    assert table(tmp_path, "pncp")[0]["best"] == "90"


def test_the_page_of_a_solution_is_kept(tmp_path):
    run("solve", ROOT / "examples/villages.csv", "-p", 3, "--problem", "pcp", "--out", tmp_path)
    page = (tmp_path / "report.html").read_bytes()
    assert "runs.html" in run("report", tmp_path).stdout
    assert (tmp_path / "report.html").read_bytes() == page and (tmp_path / "runs.html").exists()


def test_errors_are_one_line(tmp_path):
    assert re.fullmatch(r"error: .* not a campaign's folder.*\n", run("report", tmp_path, status=2).stderr)
    shutil.rmtree(one_run(tmp_path, case(), 100) / "tables")
    (tmp_path / "tables").touch()
    assert re.fullmatch(r"error: cannot write .*tables.*\n", run("report", tmp_path, status=2).stderr)


USER = """<script>
const shown = () => [...document.querySelectorAll(".chosen tbody tr")]
  .filter((row) => !row.hidden && row.closest(".card") === document.querySelector(".tabs"))
  .map((row) => row.cells[0].textContent.trim());
const seen = [shown()];
document.querySelectorAll(".chosen th button")[3].click();
seen.push(shown());
search.value = "WEST";
search.dispatchEvent(new Event("input"));
seen.push(shown());
document.querySelectorAll(".tablist button")[1].click();
seen.push(shown());
document.title = JSON.stringify(seen);
</script>"""


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_sorting_filtering_and_tabs_in_a_browser(tmp_path):
    specs = [case("east", problem="pcp"), case("west", problem="pcp"), case("west end"), case("north")]
    stage = Stage(tmp_path, specs, seeds=1)
    for spec, value in zip(specs, (100, 99, 5, 6), strict=True):
        stage.run(task(spec), "limit", 10, [(1, value)])
    page = reported(stage) / "report.html"
    page.write_text(page.read_text(encoding="utf-8") + USER, encoding="utf-8")
    offline = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    command = ["chromium", "--headless", "--disable-gpu", "--no-first-run", *offline, "--dump-dom"]
    command += [f"--user-data-dir={tmp_path / 'profile'}", *(["--no-sandbox"] if os.geteuid() == 0 else [])]
    dom = subprocess.run([*command, page.as_uri()], capture_output=True, text=True, timeout=120).stdout
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", dom)[1]))
    assert seen == [["east", "west"], ["west", "east"], ["west"], ["west end"]]
