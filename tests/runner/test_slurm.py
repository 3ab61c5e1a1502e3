"""The batch scripts, unedited, on a real SLURM."""

import pytest

from tests import commands
from tests.commands import rows, wait_for
from tests.runner.stored import has_incumbents, times_run

SMALL = "instances=[{rndkreg: {n: 60, degree: 6, seed: 1}, p: 5}]"


def submit(cluster, flags, script, out, *settings, **env):
    """Two nodes talk over TCP, which is kept on loopback."""
    env = {"UCX_TLS": "self,sm,tcp", "UCX_NET_DEVICES": "lo", "FI_TCP_IFACE": "lo", **env}
    if commands.mpi_prefix:  # the script would find the default MPI's launcher first
        env.setdefault("PCENTER_LAUNCHER", " ".join(commands.launcher(3)))
    if script == "large" and "budget=job" not in settings:  # plain searches, whose runs can be counted
        settings = ("budget=null", "proof=property2", *settings)
    overrides = [word for setting in settings for word in ("--set", setting)]
    return cluster.submit(*flags.split(), f"slurm/{script}.sh", "--out", out, *overrides, **env)


def test_the_orlib_script_runs_as_it_stands(cluster, tmp_path, data_dir):
    job = submit(cluster, "", "orlib_all", tmp_path, "instances=[{orlib: 1-2}]", PCENTER_DATA=str(data_dir))
    assert cluster.wait(job)["JobState"] == "COMPLETED", cluster.log(job)
    assert "on 16 ranks" in cluster.log(job)
    assert [row["proof"] for row in rows(tmp_path / "summary.csv")] == ["exact"] * 6


@pytest.mark.parametrize("launcher", ["", "srun --kill-on-bad-exit --mpi=pmi2"], ids=["mpirun", "srun"])
def test_a_job_runs_on_two_nodes(cluster, tmp_path, launcher):
    flags = "--nodes=2 --ntasks=4 --ntasks-per-node=2"
    job = submit(cluster, flags, "large", tmp_path, SMALL, "time_limit=0.1", PCENTER_LAUNCHER=launcher)
    ended = cluster.wait(job)
    assert (ended["JobState"], ended["NumNodes"]) == ("COMPLETED", "2"), cluster.log(job)
    assert "on 4 ranks" in cluster.log(job)
    assert [row["status"] for row in rows(tmp_path / "runs.csv")] == ["limit"] * 40


def test_the_warning_signal_saves_and_requeues_a_bounded_number_of_times(cluster, tmp_path, mpi):
    job = submit(cluster, "--ntasks=3", "large", tmp_path, SMALL, "time_limit=1000", PCENTER_MAX_REQUEUES="1")
    wait_for(lambda: has_incumbents(tmp_path, 2))
    cluster.call("scancel", "--batch", "--signal=USR1", job)
    assert cluster.wait(job)["Restarts"] == "1", cluster.log(job)
    assert [row["status"] for row in rows(tmp_path / "runs.csv")] == ["interrupted"] * 2

    cluster.release(job)
    wait_for(lambda: len(list(tmp_path.glob("ranks/attempt0002*"))) == 3)
    cluster.call("scancel", "--batch", "--signal=USR1", job)
    ended = cluster.wait(job)
    assert (ended["JobState"], ended["ExitCode"], ended["Restarts"]) == ("FAILED", "75:0", "1"), cluster.log(
        job
    )
    assert "no requeues are left" in cluster.log(job)


def test_a_job_that_meets_its_wall_time_requeues_itself_and_finishes(cluster, tmp_path):
    job = submit(cluster, "--ntasks=3", "large", tmp_path, SMALL, "time_limit=2.5")
    wait_for(lambda: times_run(tmp_path))
    cluster.call("scontrol", "update", f"job={job}", "TimeLimit=2")  # SLURM itself now sends the warning
    assert cluster.wait(job)["Restarts"] == "1", cluster.log(job)
    cluster.release(job, "TimeLimit=60")
    assert cluster.wait(job)["JobState"] == "COMPLETED", cluster.log(job)
    assert list(times_run(tmp_path).values()) == [1] * 40


def test_bad_input_fails_the_job_without_a_requeue(cluster, tmp_path):
    job = submit(cluster, "--ntasks=2", "large", tmp_path, "seedz=1")
    ended = cluster.wait(job)
    assert (ended["ExitCode"], ended["Restarts"]) == ("2:0", "0")
    assert "did you mean `seeds`" in cluster.log(job)


def test_the_budget_of_a_job_ends_before_its_warning(cluster, tmp_path):
    flags = "--ntasks=2 --time=3"  # all of it is within the warning period and its margin
    job = submit(cluster, flags, "large", tmp_path, SMALL, "budget=job", "proof=none", "time_limit=1h")
    ended = cluster.wait(job)
    assert (ended["JobState"], ended["Restarts"]) == ("COMPLETED", "0"), cluster.log(job)
