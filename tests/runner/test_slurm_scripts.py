"""What the batch scripts ask of a real SLURM. Most jobs run a small launcher in place of a campaign."""

import sys

import pytest

from tests.commands import SMALL, rows, run, wait_for, write_config

WAITING = """
import signal, sys, time
signal.signal(signal.SIGUSR1, lambda *_: (print("saved", flush=True), sys.exit(75)))
print("started", *sys.argv[1:], flush=True)
time.sleep(200)
"""


@pytest.fixture
def waiting(tmp_path):
    """A launcher that works until it is warned."""
    (tmp_path / "waiting.py").write_text(WAITING)
    return f"{sys.executable} {tmp_path / 'waiting.py'}"


@pytest.mark.parametrize(
    ("flags", "ranks"),
    [("", 16), ("--nodes=2 --ntasks-per-node=12", 24), ("--ntasks=3", 3), ("--ntasks=20", 20)],
)
def test_a_job_gets_the_ranks_that_were_asked_for(cluster, tmp_path, flags, ranks):
    (tmp_path / "count").write_text("echo $SLURM_NTASKS")
    job = cluster.submit(*flags.split(), "slurm/large.sh", PCENTER_LAUNCHER=f"sh {tmp_path / 'count'}")
    cluster.wait(job)
    assert cluster.log(job).split()[-1] == str(ranks)


def test_a_small_job_takes_only_the_cpus_that_it_uses(cluster):
    flags = ["--ntasks=4", "--nodes=2", "--ntasks-per-node=2"]
    job = cluster.submit(*flags, "slurm/large.sh", PCENTER_LAUNCHER="true")
    assert (cluster.wait(job)["NumCPUs"], cluster.log(job)) == ("4", "")


def test_a_warning_requeues_only_its_own_task_of_an_array(cluster, waiting):
    arguments = ["slurm/array.sh", "a.yaml", "b.yaml", "--out", "results"]
    last = cluster.submit("--array=0-1", *arguments, PCENTER_LAUNCHER=waiting)
    wait_for(lambda: "started" in cluster.log(last))
    first = cluster.job(f"{last}_0")["JobId"]
    wait_for(lambda: "started" in cluster.log(first))
    assert "a.yaml --out results/a" in cluster.log(first)
    assert "b.yaml --out results/b" in cluster.log(last)
    cluster.call("scancel", "--batch", "--signal=USR1", f"{last}_1")
    assert cluster.wait(f"{last}_1")["Restarts"] == "1"
    assert (cluster.job(first)["JobState"], cluster.job(first)["Restarts"]) == ("RUNNING", "0")
    cluster.call("scancel", last)


def test_the_warning_reaches_a_launcher_inside_a_shell_script(cluster, tmp_path, waiting):
    (tmp_path / "mpirun").write_text(f'{waiting} "$@"\nexit $?\n')
    job = cluster.submit("--ntasks=1", "slurm/large.sh", PCENTER_LAUNCHER=f"sh {tmp_path / 'mpirun'}")
    wait_for(lambda: "started" in cluster.log(job))
    cluster.call("scancel", "--batch", "--signal=USR1", job)
    assert cluster.wait(job)["Restarts"] == "1"
    assert "saved" in cluster.log(job)
    cluster.call("scancel", job)


def test_a_wall_time_within_the_warning_period_ends_the_job_with_the_reason(cluster, waiting):
    job = cluster.submit("--ntasks=1", "--time=2", "slurm/large.sh", PCENTER_LAUNCHER=waiting)
    wait_for(lambda: cluster.log(job))
    cluster.call("scancel", "--batch", "--signal=USR1", job, check=False)  # SLURM's own takes up to 30 s
    ended = cluster.wait(job)
    assert (ended["ExitCode"], ended["Restarts"]) == ("2:0", "0")
    assert "no longer than the warning period (120 s)" in cluster.log(job)


def test_mpirun_and_sbatch_work_from_a_folder_that_init_wrote(cluster, tmp_path):
    run("init", tmp_path)
    config = write_config(tmp_path, instances=[SMALL], variants=["pcp"], seeds=2, time_limit=0.1)
    run(config.name, "--out", "direct", ranks=2, program=("-m", "pcenter"), cwd=tmp_path)
    flags = ["--ntasks=2", "--array=0", "slurm/array.sh", config.name, "--out", "batch"]
    job = cluster.submit(*flags, cwd=tmp_path)
    assert cluster.wait(job)["JobState"] == "COMPLETED", cluster.log(job)
    for out in ("direct", "batch/config"):
        assert len(rows(tmp_path / out / "summary.csv")) == 1
