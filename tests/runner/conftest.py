import pytest

from tests import commands
from tests.runner.slurm_cluster import running_cluster


@pytest.fixture(params=["mpich", "openmpi"])
def mpi(request, monkeypatch):
    """Runs a test under the environment's own MPI, and under Open MPI."""
    if request.param == "openmpi":
        if not commands.OPEN_MPI.exists():
            pytest.skip("needs Open MPI beside the default MPI, as .ci/run installs it")
        monkeypatch.setattr(commands, "mpi_prefix", commands.OPEN_MPI)
    return request.param


@pytest.fixture(scope="module")
def cluster():
    with running_cluster() as cluster:
        yield cluster
