"""Whether this process's output ends up on a terminal.

Under a launcher, a rank's own standard output does not tell: MPICH gives it a pipe and Open MPI a
pseudo-terminal, wherever the launcher's output goes. So the launcher itself is looked at, where Linux allows.
"""

import os
import sys
from contextlib import suppress
from pathlib import Path

from runner.system.launcher import detect_launch

_LAUNCHERS = ("mpirun", "mpiexec", "mpiexec.hydra", "prterun", "orterun")


def terminal_width() -> int | None:
    """None if the output goes to a log, or if that cannot be told."""
    with suppress(OSError, ValueError):
        if not detect_launch():
            return _width(sys.stdout.fileno())
        output = (_launcher() / "fd" / "1").readlink()
        if output.match("/dev/pts/*") or output.match("/dev/tty*"):
            descriptor = os.open(output, os.O_WRONLY | os.O_NOCTTY)
            try:
                return _width(descriptor)
            finally:
                os.close(descriptor)
    return None


def _width(descriptor: int) -> int:
    return os.get_terminal_size(descriptor).columns or 80


def _launcher() -> Path:
    """Its folder in /proc. It is this process's parent or, behind MPICH's proxy, its grandparent."""
    process = Path("/proc/self")
    for _ in range(2):
        process = Path("/proc", (process / "stat").read_text().rpartition(")")[2].split()[1])
        if (process / "comm").read_text().strip() in _LAUNCHERS:
            return process
    raise ProcessLookupError
