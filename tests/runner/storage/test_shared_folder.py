"""What a folder on a network file system may do: lose a lock, hide a file, or show half of a write."""

import json
import os
import shutil
import signal
import subprocess
import sys
import threading

import pytest

import runner
from benchmarks.processes import rank_processes
from runner.results.verification import verify
from runner.storage import folder, layout
from runner.storage.folder import await_reported_runs, open_folder
from tests.commands import finish, rows, run, start, wait_for, write_config
from tests.runner.stored import has_incumbents

QUICK = {"variants": ["pcp"], "seeds": 6, "max_iterations": 5, "sharing": "none", "proof": "none"}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    place = tmp_path_factory.mktemp("original")
    run(write_config(place, **QUICK))
    return place / "out"


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original, tmp_path / "out")


def warnings_of(out):
    with open_folder(out) as opened:
        return len(opened.state().runs), opened.warnings


def content(out):
    """A rank that is stopped in the middle of a write finishes it, so of rank files only the runs count."""
    with open_folder(out) as opened:
        runs = [rank_rows.runs.tolist() for rank_rows in opened.rows_by_rank()]
    return runs, {path: path.read_bytes() for path in out.iterdir() if path.is_file()}


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_campaign_that_lost_its_lock_writes_nothing_more(tmp_path, ranks):
    out, config = tmp_path / "out", write_config(tmp_path, variants=["pcp"], time_limit=1000)
    first = start(config, ranks=ranks)
    wait_for(lambda: has_incumbents(out), first)
    processes = list(rank_processes(first.pid).values()) if ranks else [first.pid]
    for pid in processes:
        os.kill(pid, signal.SIGSTOP)
    try:
        # As it looks from another host, long after its last beat.
        (out / "attempts/0001.json").unlink()
        (out / "attempts/0001.json").write_text('{"host": "far", "ended": 0}')
        os.utime(out / "attempts/0001.json", (0, 0))
        second = start(config)
        wait_for(lambda: list(out.glob("ranks/attempt0002*")), second)
        second.terminate()
        assert finish(second).returncode == 75
        before = content(out)
    finally:
        for pid in processes:
            os.kill(pid, signal.SIGCONT)
    done = finish(first)
    assert (done.returncode, done.stderr.count("attempt 2 took the folder")) == (75, 1), done.stderr
    assert content(out) == before
    assert len(json.loads((out / "campaign.json").read_text())["attempts"]) == 2


def test_reported_runs_that_never_arrive_fail_the_campaign_and_verify(tmp_path):
    losing = """
from runner.cli import main
from runner.storage import folder, rank_writer
folder._PAUSES, close = (), rank_writer.RankWriter.close
rank_writer.RankWriter.close = lambda self: (close(self), self._path.unlink(missing_ok=True))
raise SystemExit(main())
"""
    config = write_config(tmp_path, **QUICK)
    said = run(config, ranks=2, program=("-c", losing), status=75).stderr
    assert said.count("6 of the 6 runs that the workers reported are missing") == 1
    assert "attempt0001-rank0001.h5" in verify(tmp_path / "out").faults[0]
    run(config)
    assert len(rows(tmp_path / "out/runs.csv")) == 6
    assert not verify(tmp_path / "out").faults


def test_a_file_that_a_stale_listing_hides_is_read(out, monkeypatch):
    (out / layout.RESULTS).unlink()
    monkeypatch.setattr(layout, "rank_files", lambda _: {})
    assert warnings_of(out) == (6, [])


def test_a_file_that_arrives_late_is_awaited(out, monkeypatch):
    with open_folder(out) as opened:
        manifest = opened.manifest
    (out / "ranks").rename(out / "late")
    with monkeypatch.context() as patch:
        patch.setattr(folder, "_PAUSES", ())
        assert "6 of the 6 runs" in await_reported_runs(out, manifest)
    threading.Timer(0.1, (out / "late").rename, [out / "ranks"]).start()
    assert await_reported_runs(out, manifest) is None


def test_a_file_is_not_called_damaged_while_its_attempt_runs(out):
    """A reader over NFS may see a file's data without the metadata that describes them."""
    (out / layout.RESULTS).unlink()
    with layout.Origin(1, 0).path(out).open("r+b") as file:
        file.write(bytes(48))
    shutil.rmtree(out / "attempts")
    (out / "ranks").rename(out / "aside")
    holding = "import pathlib, sys; from runner.storage.lock import locked\n"
    holding += "with locked(pathlib.Path(sys.argv[1])): print(flush=True); sys.stdin.read()"
    with start(out, program=("-c", holding), stdin=subprocess.PIPE) as holder:
        holder.stdout.readline()
        (out / "aside").rename(out / "ranks")
        assert warnings_of(out) == (6, [])
    assert "is damaged" in warnings_of(out)[1][0]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL], ids=["SIGINT", "SIGKILL"])
def test_results_load_with_no_merge_after_the_job_is_ended(tmp_path, mpi, number):
    out = tmp_path / "out"
    process = start(write_config(tmp_path, variants=["pcp"], time_limit=1000), ranks=2)
    wait_for(lambda: has_incumbents(out), process)
    os.kill(process.pid if number == signal.SIGINT else rank_processes(process.pid)[0], number)
    finish(process)
    assert runner.load(out).cases[0].value > 0


@pytest.fixture(scope="module")
def no_locks(tmp_path_factory):
    """The environment of a process whose file systems have no locks, and whose HDF5 insists on them."""
    library = tmp_path_factory.mktemp("no_locks") / "flock.so"
    source = "#include <errno.h>\nint flock(int file, int operation) { errno = ENOSYS; return -1; }"
    if sys.platform != "linux" or not shutil.which("cc"):
        pytest.skip("needs Linux and a C compiler, to stand in for a file system with no locks")
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-o", library, "-"], input=source.encode(), check=True)
    return {"LD_PRELOAD": str(library), "HDF5_USE_FILE_LOCKING": "TRUE"}


def test_commands_and_the_api_need_no_locks_whatever_hdf5_is_told(tmp_path, no_locks):
    assert not run(write_config(tmp_path, **QUICK), env=no_locks).stderr
    script = "import pathlib, runner, sys; from runner.results.merge import merge\n"
    script += "print(merge(pathlib.Path(sys.argv[1])), len(runner.load(sys.argv[1]).runs))"
    assert run(tmp_path / "out", program=("-c", script), env=no_locks).stdout == "[] 6\n"


@pytest.mark.parametrize("kilobytes", [250_000, 400_000])
def test_a_memory_limit_is_named_and_not_taken_for_damage(out, kilobytes):
    limited = f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({kilobytes * 1024},) * 2)\n"
    limited += "from runner.cli import main; raise SystemExit(main())"
    done = finish(start("verify", out, program=("-c", limited)))
    assert f"`ulimit -v {kilobytes}`" in done.stderr
    assert "damaged" not in done.stdout + done.stderr
    assert "Traceback" not in done.stderr
