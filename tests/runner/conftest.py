import pytest

from tests import commands


@pytest.fixture(params=["mpich", "openmpi"])
def mpi(request, monkeypatch):
    """Runs a test under the environment's own MPI, and under Open MPI."""
    if request.param == "openmpi":
        if not commands.OPEN_MPI.exists():
            pytest.skip("needs Open MPI beside the default MPI, as .ci/run installs it")
        monkeypatch.setattr(commands, "mpi_prefix", commands.OPEN_MPI)
    return request.param
