"""What the environment says about the launcher, before MPI is touched."""

import os
from typing import NamedTuple

# In order of precedence: mpirun inside a SLURM job also inherits the variables of a step.
# SLURM_NTASKS is no guide, since a plain `python` in a batch script has it too.
_LAUNCHERS = (
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "Open MPI's mpirun"),
    ("PMI_SIZE", "PMI_RANK", "a PMI launcher (MPICH's mpirun, or srun --mpi=pmi2)"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "srun"),
)
_RANKS_WITHOUT_A_SIZE = ("PMIX_RANK", "PALS_RANKID", "ALPS_APP_PE", "PMI_ID")


class Launch(NamedTuple):
    rank: int
    size: int | None
    launcher: str


def detect_launch() -> Launch | None:
    """None if this process is on its own."""
    for size, rank, launcher in _LAUNCHERS:
        if os.environ.get(size, "").isdecimal():
            launch = Launch(int(os.environ.get(rank, 0)), int(os.environ[size]), launcher)
            return None if launch.size == 1 else launch
    for rank in _RANKS_WITHOUT_A_SIZE:
        if os.environ.get(rank, "").isdecimal():
            return Launch(int(os.environ[rank]), None, "a launcher")
    return None
