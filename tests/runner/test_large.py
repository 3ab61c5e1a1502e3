"""A map that is too large for a matrix, from the file to a verified proof."""

import json

import numpy as np

from benchmarks.large import write_towns
from runner.results.verification import verify
from tests.commands import run


def test_a_large_map_is_solved_stored_and_verified(tmp_path):
    path = tmp_path / "towns.csv"
    write_towns(path, 26_000)
    flags = ["-p", "2", "--problem", "pcp", "--time-limit", "600", "--json", "--out", tmp_path / "out"]
    result = json.loads(run("solve", path, *flags).stdout)
    points = np.loadtxt(path, delimiter=",", skiprows=1)
    nearest = np.min([np.hypot(*(points - points[center - 1]).T) for center in result["centers"]], axis=0)
    assert result["lower_bound"] == result["value"] and abs(nearest.max() - result["value"]) < 0.01
    findings = verify(tmp_path / "out")
    assert not findings.faults and findings.proved["exact"] == 1
