"""What the environment says about the launcher, before MPI is touched. It is only a hint."""

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

# In order of precedence: mpirun inside a SLURM job also inherits the variables of a step.
# SLURM_NTASKS is no guide, since a plain `python` in a batch script has it too.
_LAUNCHERS = (
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "Open MPI's mpirun"),
    ("PMI_RANK", "PMI_SIZE", "a PMI launcher (MPICH's mpirun, or srun --mpi=pmi2)"),
    ("PMI_ID", "", "a PMI launcher (MPICH's mpirun -pmi-port)"),
    ("PALS_RANKID", "", "PALS's mpiexec"),
    ("ALPS_APP_PE", "", "aprun"),
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS", "srun"),
    ("PMIX_RANK", "", "a PMIx launcher"),
)


class Launch(NamedTuple):
    rank: int
    size: int | None
    launcher: str
    certain: bool
    """Whether every rank, and so rank 0, can tell that it ought to have company."""


def detect_launch() -> Launch | None:
    """None if this process is on its own."""
    if "SLURM_PTY_PORT" in os.environ and os.isatty(0):  # typed into the shell of `srun --pty`
        return None
    for rank_variable, size_variable, launcher in _LAUNCHERS:
        rank, size = _number(rank_variable), _number(size_variable)
        if (size if size_variable else rank) is None:
            continue
        # All that is started from a shell under srun inherits the step's variables.
        certain = size is not None and (launcher != "srun" or _parent_name() == "slurmstepd")
        return None if size == 1 else Launch(rank or 0, size, launcher, certain)
    return None


def _number(variable: str) -> int | None:
    text = os.environ.get(variable, "")
    return int(text) if text.isdecimal() else None


def _parent_name() -> str | None:
    with suppress(OSError):
        return Path(f"/proc/{os.getppid()}/comm").read_text().strip()
    return None
