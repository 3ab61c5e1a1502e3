"""Starting campaigns, and looking at the processes below them. Linux only."""

import re
import sys
from contextlib import suppress
from pathlib import Path


def campaign_command(ranks: int, *arguments: object, module: str = "runner") -> list[str]:
    """With no ranks there is no launcher."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks else []
    return [*launcher, sys.executable, "-m", module, *map(str, arguments)]


def descendants(pid: int) -> list[int]:
    """A process and all below it, parents first."""
    found = [pid]
    for parent in found:
        with suppress(OSError):
            for thread in Path(f"/proc/{parent}/task").iterdir():
                found += map(int, (thread / "children").read_text().split())
    return found


def rank_processes(launcher: int) -> dict[int, int]:
    """The process ID of each rank."""
    ranks: dict[int, int] = {}
    for pid in descendants(launcher):
        with suppress(OSError):
            variables = b"\0" + Path(f"/proc/{pid}/environ").read_bytes()
            if rank := re.search(rb"\0(?:PMI_RANK|OMPI_COMM_WORLD_RANK)=(\d+)", variables):
                ranks.setdefault(int(rank[1]), pid)
    return ranks


def has_ended(pid: int) -> bool:
    try:
        return _status(pid)[0] in "ZX"
    except OSError:
        return True


def cpu_ticks(pid: int) -> int:
    return sum(map(int, _status(pid)[11:13]))


def megabytes(pid: int) -> dict[str, float]:
    """Fields such as `Anonymous`, the process's own memory, and `Pss_File`, its share of mapped files."""
    sizes = re.findall(r"(\w+):\s+(\d+) kB", Path(f"/proc/{pid}/smaps_rollup").read_text())
    return {name: int(size) / 1024 for name, size in sizes}


def _status(pid: int) -> list[str]:
    return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
