import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data_dir():
    """The folder with `orlib/` and `tsplib/`."""
    folder = Path(os.environ.get("PCENTER_DATA", "")).absolute()
    if not (folder / "orlib" / "pmed1.txt").exists():
        pytest.skip("needs the benchmark files: set PCENTER_DATA to a folder with orlib/ and tsplib/")
    return folder
