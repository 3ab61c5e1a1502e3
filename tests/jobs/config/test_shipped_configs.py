"""The configs of the papers' experiments, against the tables that they repeat."""

import pytest

from jobs.config.reader import read_config
from tests.commands import ROOT

CASES = {
    "2021-table1": 40,
    "2021-table2": 24,
    "2021-table3": 24,
    "2021-table4": 40,
    "2023-table1": 40,
    "2023-table2": 40,
    "2023-table3": 40,
    "2023-table4": 44,
    "2023-table5": 48,
    "2024-table1": 40,
    "2024-table2": 40,
    "comparison": 40,
    "first-n": 132,
}


@pytest.mark.parametrize("path", sorted(ROOT.glob("configs/papers/*")), ids=lambda path: path.name)
def test_each_loads_and_has_the_cases_of_its_table(path):
    config = read_config(path)[0]
    cases = sum(len(entry.orlib or [None]) * len(entry.p or [None]) for entry in config.instances)
    assert cases == CASES[path.stem]
    assert config.output.parts[-2:] == ("papers", path.stem)
    if "table" in path.stem:
        assert (len(config.seeds), config.sharing) == (20, "none")
