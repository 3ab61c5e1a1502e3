"""`solve` on the engine: further workers, the progress callback, and going on after a kill."""

import json

import runner
from jobs.instances import load
from jobs.instances.source import RegularGraph
from tests.commands import ROOT, finish, run, start, wait_for
from tests.runner.stored import has_incumbents, state

UNPROVED = [ROOT / "examples/villages.csv", "-p", 3, "--decimals", 2, "--proof", "none"]


def test_further_workers_join_and_the_same_command_goes_on_after_a_kill(tmp_path):
    out = tmp_path / "out"
    process = start("solve", *UNPROVED, "--out", out, "--workers", 2, "--time-limit", "1h")
    wait_for(lambda: has_incumbents(out) and len(list(out.glob("ranks/*.h5"))) == 2, process)
    process.kill()
    finish(process)  # the pipes close only once the other worker has ended too
    (stored,) = state(out).incumbents.values()
    done = run("solve", *UNPROVED, "--out", out, "--time-limit", "1h", "--proof", "exact", "--json")
    result = json.loads(done.stdout)
    assert (result["proof"], result["value"] <= stored.value / 100) == ("exact", True)
    assert len(list(out.glob("ranks/attempt0001-*.h5"))) == 2
    assert json.loads((out / "solution.geojson").read_text())["features"]
    run("verify", out)


def test_a_script_with_no_main_guard_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import pcenter\nprint('begun', flush=True)\n"
        f"print(pcenter.solve({str(UNPROVED[0])!r}, 3, proof='none', time_limit=3, workers=2).status)\n"
    )
    assert run(program=[script]).stdout.split() == ["begun", "limit"]


def test_the_progress_callback_can_stop_a_solve():
    seen = []

    def stop(now):
        seen.append(now)
        return True

    result = runner.solve(load(RegularGraph(60, 6, 1)), 5, proof="none", time_limit="1h", progress=stop)
    assert (result.status, [now.p for now in seen]) == ("interrupted", [5])
    assert result.value <= seen[0].value
