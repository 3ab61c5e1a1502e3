"""`doctor`, and a campaign's own check, with a rank that has another host name and a disk of its own."""

import os
import subprocess
import sys

import pytest

from tests import commands
from tests.commands import run, write_config


def on_two_hosts(local, *arguments, **env):
    """The second rank sees an empty folder at `local`."""
    if subprocess.run(["sh", "-c", "unshare --uts --mount true"], capture_output=True).returncode:
        pytest.skip("needs namespaces, for a second host name and a disk of its own")
    command = [sys.executable, "-m", "runner", *map(str, arguments)]
    setup = 'hostname far; mount -t tmpfs none "$0"; exec "$@"'
    far = ["unshare", "--uts", "--mount", "sh", "-ec", setup, str(local), *command]
    return subprocess.run(
        [*commands.launcher(1), *command, ":", "-n", "1", *far],
        env=commands.environment(**env),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=commands.TIMEOUT,
    )


def test_alone_it_finds_no_fault_and_leaves_nothing(tmp_path):
    said = run("doctor", "--out", tmp_path / "out").stdout
    assert "Launcher: none" in said
    assert "No fault found" in said
    assert not list(tmp_path.iterdir())


def test_workers_on_one_core_are_a_fault(tmp_path, mpi):
    pinned = f"import os; os.sched_setaffinity(0, [{min(os.sched_getaffinity(0))}])\n"
    pinned += "from runner.cli import main; raise SystemExit(main())"
    said = run("doctor", "--out", tmp_path, ranks=3, program=("-c", pinned), status=1).stdout
    assert {"mpich": "MPI library: MPICH", "openmpi": "MPI library: Open MPI"}[mpi] in said
    assert "are bound to the same 1 CPU" in said


def test_folders_on_a_local_disk_are_named(tmp_path):
    (tmp_path / "orlib").mkdir()
    (tmp_path / "orlib" / "pmed1.txt").touch()
    env = {"PCENTER_DATA": str(tmp_path), "PCENTER_CACHE": str(tmp_path / "cache")}
    done = on_two_hosts(tmp_path, "doctor", "--out", tmp_path / "out", **env)
    assert done.returncode == 1, done.stderr
    for expected in (
        "Host far: 1 rank",
        "ranks on far do not see",
        "missing on far",
        "cache, not seen on far",
    ):
        assert expected in done.stdout


def test_a_campaign_does_not_start_if_a_rank_cannot_see_its_folder(tmp_path):
    done = on_two_hosts(tmp_path, write_config(tmp_path))
    assert done.returncode == 2, done.stderr
    assert "the ranks on far do not see" in done.stderr
    assert not (tmp_path / "out").exists()
