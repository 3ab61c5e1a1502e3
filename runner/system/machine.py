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
