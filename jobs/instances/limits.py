"""How large an instance may be: the stated limits, and the memory that this process may use."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from jobs.errors import InputError

MAX_SITES = 100_000
MAX_CLIENTS = 1_000_000
MAX_PLACES = 2_000_000
"""Of clients, and of sites, where distances are computed on demand."""
MATRIX_ENTRIES = 25_000**2
"""The distances of a map or network are stored if they are at most this many, or a quarter of that if the
sites are not the clients."""
MATRIX_NODES = 10_000
"""A network with more clients has no matrix either."""
MAX_EDGES = 500_000_000
ENTRY_BYTES = 4

# By cgroup version: the folder, the files of the limit and the use, and the prefix of the counters.
_CGROUP_V2 = ("sys/fs/cgroup", "memory.max", "memory.current", "")
_CGROUP_V1 = ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_")


def check_size(name: object, clients: int, sites: int, other_bytes: int = 0) -> None:
    """Refuse an instance past the limits, or whose matrix and `other_bytes` do not fit in memory."""
    needed = ENTRY_BYTES * clients * sites + other_bytes
    what = f"{name}: {clients:,} clients by {sites:,} sites"
    if sites > MAX_SITES or clients > MAX_CLIENTS:
        raise InputError(
            f"{what} need {in_bytes(needed)} of memory, and are past the limit of "
            f"{MAX_CLIENTS:,} clients and {MAX_SITES:,} sites"
        )
    check_memory(what, needed)


def check_places(name: object, places: int) -> None:
    if places > MAX_PLACES:
        raise InputError(f"{name}: {places:,} places are past the limit of {MAX_PLACES:,}")


def check_memory(what: str, needed: int) -> None:
    if needed > (available := memory_available()):
        raise InputError(f"{what} need {in_bytes(needed)} of memory, and {in_bytes(available)} is available")


def in_bytes(size: float) -> str:
    unit, scale = next(
        (pair for pair in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)) if size >= pair[1]), ("kB", 1e3)
    )
    return f"{size / scale:,.1f} {unit}"


def memory_available(root: Path = Path("/")) -> int:
    """The least of what the machine, `ulimit -v` and every enclosing cgroup (a SLURM job's, say) leave."""
    room = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        room.append(address_space - 1024 * _counters(root / "proc/self/status").get("VmSize:", 0))
    if machine := _counters(root / "proc/meminfo").get("MemAvailable:"):
        room.append(1024 * machine)
    with suppress(OSError):
        room.extend(_cgroup_room(root))
    return max(0, min(room))


def _cgroup_room(root: Path) -> Iterator[int]:
    for line in (root / "proc/self/cgroup").read_text().splitlines():
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        mount, limit, used, prefix = _CGROUP_V1 if controllers else _CGROUP_V2
        inner = Path(group.lstrip("/"))
        for folder in (root / mount / level for level in (inner, *inner.parents)):
            with suppress(OSError, ValueError):  # No such level in a container, or a limit of "max".
                free = int((folder / limit).read_text()) - int((folder / used).read_text())
                # Cached files count as used, but give way.
                counters = _counters(folder / "memory.stat")
                yield free + sum(counters.get(f"{prefix}{kind}_file", 0) for kind in ("active", "inactive"))


def _counters(path: Path) -> dict[str, int]:
    try:
        lines = [line.split() for line in path.read_text().splitlines()]
    except OSError:
        return {}
    return {line[0]: int(line[1]) for line in lines if len(line) > 1 and line[1].isdigit()}
