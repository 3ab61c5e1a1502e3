import pytest

from kernels import prover
from kernels.prover import cutting

SMALL = prover.SMALL


@pytest.fixture(scope="package", autouse=True)
def no_case_is_small():
    """Brute force needs small cases, and they are to test the cuts and the jitted simplex method."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(prover, "SMALL", 0)
        yield


@pytest.fixture(params=["dense", "highs", "highs without cuts"])
def node_solver(request, monkeypatch):
    if request.param == "highs":
        monkeypatch.setattr(cutting, "MAX_TIGHT", -1)
    elif request.param == "highs without cuts":
        monkeypatch.setattr(prover, "SMALL", SMALL)
