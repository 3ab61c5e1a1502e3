"""What a result was computed on."""

import os
import platform
import time
from contextlib import suppress
from importlib import metadata
from pathlib import Path

from runner import __version__

_LIBRARIES = ("numpy", "numba", "scipy", "h5py", "highspy", "mpi4py")


def processor() -> str:
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        for line in lines:
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def allowed_cpus() -> set[int]:
    """The CPUs that this process may run on."""
    return os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(os.cpu_count() or 1))


def usable_cores() -> int:
    """How many processes can run at full speed: the allowed CPUs, or fewer under a container's quota."""
    return max(1, int(min([len(allowed_cpus()), *cpu_quotas()])))


def cpu_quotas(groups: Path = Path("/proc/self/cgroup"), root: Path = Path("/sys/fs/cgroup")) -> list[float]:
    """The quotas, in cores, of this process's control groups and their parents, in version 2 or 1."""
    quotas = []
    with suppress(OSError):
        for _, controllers, group in (line.split(":", 2) for line in groups.read_text().splitlines()):
            names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            inner = Path(group.lstrip("/"))
            for folder in (root / controllers / place for place in (inner, *inner.parents)):
                with suppress(OSError, ValueError):  # no quota is written as "max", or as -1
                    quota, period = map(int, " ".join((folder / name).read_text() for name in names).split())
                    quotas += [quota / period] if quota > 0 else []
    return quotas


def hardware() -> dict[str, object]:
    return {
        "host": platform.node(),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": processor(),
        "cores": os.cpu_count(),
        "memory": os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"),
    }


def versions() -> dict[str, str]:
    found = {"pcenter": __version__, "python": platform.python_version()}
    for library in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            found[library] = metadata.version(library)
    return found


def attempt_record(attempt: int, config: object, launch: str, workers: int) -> dict[str, object]:
    return {
        "attempt": attempt,
        "started": time.time(),
        "launch": launch,
        "workers": workers,
        "config": config,
        "versions": versions(),
        "hardware": hardware(),
    }
