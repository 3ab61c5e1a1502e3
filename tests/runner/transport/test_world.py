"""Joining the ranks under launchers that mislead, and receiving from a rank that stalls."""

import pytest

from tests import commands
from tests.commands import run, write_config

STALLED = """
import os, signal
from runner.transport.world import join_world
world = join_world()
if world.rank == 1:
    world.send(0, os.getpid())
    world.send(0, bytes(50_000_000))
    world.send(0, "last")
    os.kill(os.getpid(), signal.SIGSTOP)
else:
    sender = world.receive(200)[1]
    while open(f"/proc/{sender}/stat").read().rpartition(")")[2].split()[0] != "T":
        pass
    assert world.receive(0.2) is None
    os.kill(sender, signal.SIGCONT)
    print(len(world.receive(200)[1]), world.receive(200)[1])
world.finish()
"""


def test_a_rank_that_stalls_in_a_large_message_does_not_block_the_receiver():
    done = run(ranks=2, program=("-c", STALLED), env={"MPIR_CVAR_CH4_CMA_ENABLE": "0"})
    assert done.stdout == "50000000 last\n"


def test_a_shell_from_srun_works_alone(tmp_path):
    done = run(write_config(tmp_path), "--dry-run", env={"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"})
    assert "Worst case" in done.stdout
    assert "working alone" in done.stderr


def test_mpirun_in_a_step_of_one_task_joins_its_ranks(tmp_path, monkeypatch):
    launcher = [*commands.launcher(2), "-pmi-port"]
    monkeypatch.setattr(commands, "launcher", lambda _: launcher)
    done = run("doctor", "--out", tmp_path, env={"SLURM_STEP_NUM_TASKS": "1", "SLURM_PROCID": "0"})
    assert done.stdout.count("Launcher:") == done.stdout.count("-pmi-port), 2 ranks") == 1


@pytest.mark.parametrize(
    "env",
    [{"PMIX_RANK": "0"}, {"PALS_RANKID": "3"}, {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "2"}],
    ids=["pmix", "pals", "srun"],
)
def test_a_rank_that_cannot_meet_the_others_explains_and_runs_nothing(tmp_path, env):
    commands.launcher(1)  # skips the test without MPI
    assert "does not match the library" in run(write_config(tmp_path), env=env, status=2).stderr
    assert not (tmp_path / "out").exists()
