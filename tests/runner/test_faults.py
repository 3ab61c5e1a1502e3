"""Signals, kills and failing machines, with real processes."""

import os
import resource
import shutil
import signal
import subprocess
import sys

import pytest

from benchmarks.kills import survive_kills
from benchmarks.processes import rank_processes
from tests import commands
from tests.commands import ROOT, SMALL, finish, rows, run, start, wait_for, write_config
from tests.runner.stored import finished_runs, has_incumbents, state, times_run


@pytest.fixture
def endless(tmp_path):
    """Starts a campaign that only a fault ends, and returns once each worker has a solution."""
    started = []

    def begin(ranks, **keys):
        config = write_config(tmp_path, variants=["pcp", "pncp"], time_limit=1000, **keys)
        started.append(process := start(config, ranks=ranks))
        wait_for(lambda: has_incumbents(tmp_path / "out", max(1, ranks - 1)), process)
        return process

    yield begin
    for process in started:
        if process.poll() is None:
            process.terminate()
            finish(process)


def assert_saved(done, out, running):
    assert done.returncode == 75, done.stdout + done.stderr
    assert done.stderr.count("the same command resumes") == 1
    assert [row["status"] for row in rows(out / "runs.csv")] == ["interrupted"] * running
    assert sum(bool(row["value"]) for row in rows(out / "summary.csv")) >= running


@pytest.mark.parametrize("ranks", [0, 3])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGUSR1], ids=lambda s: s.name)
def test_a_signal_saves_and_merges(tmp_path, endless, ranks, number):
    process = endless(ranks)
    process.send_signal(number)
    assert_saved(finish(process), tmp_path / "out", max(1, ranks - 1))


def test_the_warning_signal_works_under_each_mpi(tmp_path, mpi, endless):
    process = endless(3)
    process.send_signal(signal.SIGUSR1)
    assert_saved(finish(process), tmp_path / "out", 2)


def test_a_signal_to_one_worker_stops_all(tmp_path, mpi, endless):
    process = endless(3)
    os.kill(rank_processes(process.pid)[2], signal.SIGTERM)
    assert_saved(finish(process), tmp_path / "out", 2)


def test_incumbents_outlive_a_launcher_that_gives_no_time(tmp_path, mpi, endless):
    process = endless(3)
    process.terminate()
    finish(process)
    run("merge", tmp_path / "out")
    assert all(row["value"] for row in rows(tmp_path / "out/summary.csv"))


def test_a_hung_worker_ends_the_job_resumably(tmp_path, mpi, endless):
    run(write_config(tmp_path, variants=["pcp", "pncp"], max_iterations=1), "--out", tmp_path / "compiled")
    process = endless(3, hang_timeout=8)
    os.kill(rank_processes(process.pid)[2], signal.SIGSTOP)
    done = finish(process)
    assert "rank 2 is hung" in done.stderr
    assert_saved(done, tmp_path / "out", 1)


def test_random_kills_lose_nothing(tmp_path, mpi, monkeypatch):
    for name, value in commands.environment().items():
        monkeypatch.setenv(name, value)
    assert sum(survive_kills(tmp_path, kills=4, seed=len(mpi)).values()) == 4


def test_a_running_campaign_shows_its_status_and_keeps_its_folder(tmp_path, endless):
    process = endless(0)
    assert f"running (process {process.pid} on" in run("status", tmp_path / "out").stdout
    assert "another campaign is running" in run(tmp_path / "config.yaml", status=2).stderr
    best = state(tmp_path / "out").incumbents
    process.kill()
    finish(process)
    assert "not running" in run("status", tmp_path / "out").stdout
    resumed = start(tmp_path / "config.yaml")
    wait_for(lambda: list((tmp_path / "out/ranks").glob("attempt0002*")), resumed)
    resumed.terminate()
    assert finish(resumed).returncode == 75
    assert all(state(tmp_path / "out").incumbents[key] <= solution for key, solution in best.items())


def test_a_task_that_raises_is_recorded_and_the_rest_go_on(tmp_path):
    graph = tmp_path / "graph.txt"
    graph.write_text(original := "3 2 2\n1 2 1\n2 3 5\n")
    instances = [{**SMALL, "time_limit": 2}, {"file": "graph.txt"}, {**SMALL, "p": 6}]
    config = write_config(tmp_path, instances=instances, time_limit=0.05)
    process = start(config)
    wait_for((tmp_path / "out/campaign.json").exists, process)
    graph.write_text("3 2 2\n1 2 1\n2 3 6\n")
    done = finish(process)
    assert done.returncode == 1
    assert "graph has changed" in done.stdout
    assert [row["status"] for row in rows(tmp_path / "out/runs.csv")] == ["limit", "failed", "limit"]
    graph.write_text(original)
    assert "1 to run" in run(config).stdout


def test_a_full_disk_is_one_clear_error_and_the_campaign_resumes(tmp_path):
    config = write_config(tmp_path, seeds=2, max_iterations=20, sharing="none")
    run(config)
    results = (tmp_path / "out/results.h5").read_bytes()

    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (120_000, 120_000))

    done = run(config, "--set", "seeds=600", status=75, preexec_fn=limit_files)
    assert "cannot write" in done.stderr
    assert "Traceback" not in done.stderr
    assert len(finished_runs(tmp_path / "out")) > 2
    assert (tmp_path / "out/results.h5").read_bytes() == results or run("verify", tmp_path / "out")
    run(config, "--set", "seeds=600")
    assert list(times_run(tmp_path / "out").values()) == [1] * 600


def test_an_unwritable_output_is_refused(tmp_path):
    config = write_config(tmp_path, max_iterations=1)
    (message,) = run(config, "--out", config / "out", ranks=3, status=2).stderr.splitlines()
    assert message.startswith(f"error: cannot write {config / 'out'}: Not a directory")


def test_a_launcher_of_another_mpi_is_explained(tmp_path, monkeypatch):
    if not commands.OPEN_MPI.exists():
        pytest.skip("needs Open MPI beside the default MPI, as .ci/run installs it")
    mpichs_launcher = commands.launcher(3)
    monkeypatch.setattr(commands, "mpi_prefix", commands.OPEN_MPI)
    monkeypatch.setattr(commands, "launcher", lambda _: mpichs_launcher)
    done = run(write_config(tmp_path), status=2)
    assert done.stderr.count("the launcher does not match the library") == 1
    assert not (tmp_path / "out").exists()


def test_many_ranks_start_cold_with_a_read_only_install_and_home(tmp_path):
    if subprocess.run(
        ["sh", "-c", "unshare --mount mount --bind -o ro /usr /usr"], capture_output=True
    ).returncode:
        pytest.skip("needs a mount namespace of its own, to make folders read-only")
    home, scratch = tmp_path / "home", tmp_path / "scratch"
    home.mkdir()
    scratch.mkdir()
    mounts = (
        'for folder in "$1" "$2" "$3"; do mount --bind -o ro "$folder" "$folder"; done; shift 3; exec "$@"'
    )
    campaign = [*commands.launcher(5), sys.executable, "-m", "runner"]
    config = write_config(tmp_path, variants=["pcp"], seeds=8, max_iterations=50)
    bare = dict.fromkeys(("PCENTER_CACHE", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"), "")
    done = subprocess.run(
        ["unshare", "--mount", "sh", "-ec", mounts, "sh", home, ROOT, sys.prefix, *campaign, config],
        env=commands.environment(HOME=str(home), TMPDIR=str(scratch), **bare),
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=commands.TIMEOUT,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert len(rows(tmp_path / "out/runs.csv")) == 8
    assert list(scratch.glob("pcenter-*/compiled/*/*"))


def test_a_file_system_without_locks_works(tmp_path):
    if not shutil.which("cc"):
        pytest.skip("needs a C compiler, to make every file lock fail")
    source = "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }\n"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-xc", "-", "-o", tmp_path / "no.so"], input=source.encode(), check=True
    )
    env = {"LD_PRELOAD": str(tmp_path / "no.so"), "PCENTER_CACHE": str(tmp_path / "cache")}
    run(write_config(tmp_path, variants=["pcp"], seeds=4, max_iterations=50), ranks=3, env=env)
    run("verify", tmp_path / "out", env=env)
    assert len(rows(tmp_path / "out/runs.csv")) == 4


@pytest.mark.parametrize(("ranks", "target"), [(0, 0), (2, 0), (2, 1)], ids=["alone", "master", "worker"])
def test_a_signal_ends_the_wait_for_another_job_that_compiles(tmp_path, ranks, target):
    waiting = f"""
import pathlib
from kernels.files import compile_lock
from runner.cli import main
compile_lock._try_lock = lambda _: pathlib.Path({str(tmp_path / "waiting")!r}).touch()
raise SystemExit(main())
"""
    config = write_config(tmp_path, variants=["pcp"], time_limit=1000)
    process = start(
        config, ranks=ranks, program=("-c", waiting), env={"PCENTER_CACHE": str(tmp_path / "cache")}
    )
    wait_for((tmp_path / "waiting").exists, process)
    os.kill(rank_processes(process.pid)[target] if ranks else process.pid, signal.SIGUSR1)
    done = finish(process)
    assert (done.returncode, done.stderr.count("interrupted by SIGUSR1")) == (75, 1), done.stderr
