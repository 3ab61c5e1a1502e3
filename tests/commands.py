"""Running the real command line, alone or under a real launcher."""

import csv
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parent.parent
TIMEOUT = 240

SMALL = {"rndkreg": {"n": 60, "degree": 6, "seed": 1}, "p": 5}
"""Solved at once, but not proved by Property 2."""


OPEN_MPI = Path(sys.prefix) / "openmpi"
"""Where `.ci/run` installs a second MPI."""

mpi_prefix = None
"""Set by the `mpi` fixture, for tests that run under the second MPI."""


def environment(**changes):
    open_mpi = {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "OMPI_MCA_btl": "self,sm",
    }
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    if mpi_prefix:
        path = f"{mpi_prefix / 'bin'}{os.pathsep}{path}"
        open_mpi["MPI4PY_LIBMPI"] = str(next((mpi_prefix / "lib").glob("libmpi.so.*")))
    return {**os.environ, **open_mpi, "PATH": path, "PYTHONPATH": str(ROOT), **changes}


def launcher(ranks):
    """With no ranks there is no launcher."""
    if not ranks:
        return []
    mpirun = shutil.which("mpirun", path=environment()["PATH"])
    return [mpirun or pytest.skip("needs mpirun: install the [mpich] extra"), "-n", str(ranks)]


def start(*arguments, ranks=0, program=("-m", "runner"), env=None, **options):
    command = [*launcher(ranks), sys.executable, *map(str, program), *map(str, arguments)]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=environment(**env or {}), text=True, **{**pipes, **options})


def finish(process):
    try:
        out, err = process.communicate(timeout=TIMEOUT)
    except subprocess.TimeoutExpired:
        process.kill()
        raise
    return subprocess.CompletedProcess(process.args, process.returncode, out, err)


def run(*arguments, status=0, **options):
    """Run to the end, and check the exit status."""
    done = finish(start(*arguments, **options))
    assert done.returncode == status, done.stdout + done.stderr
    return done


def write_config(folder, **keys):
    """A config whose results go to `folder/out`."""
    path = folder / "config.yaml"
    path.write_text(yaml.safe_dump({"output": str(folder / "out"), "instances": [SMALL], **keys}))
    return path


def rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def wait_for(condition, process=None):
    deadline = time.monotonic() + TIMEOUT
    while not (result := condition()):
        assert process is None or process.poll() is None, finish(process)
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return result
