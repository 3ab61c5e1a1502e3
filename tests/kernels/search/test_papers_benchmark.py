import pytest

from benchmarks.papers import table
from jobs.errors import InputError

SUMMARY = """instance,n,p,problem,value,lower_bound,proof,published,centers
a,9,2,pscp,10,10,property2,10,[]
b,9,2,pscp,22,5,,20,[]
unpublished,9,2,pscp,7,5,,,[]
"""
RUNS = """instance,n,p,problem,method,seed,status,value,time_to_best,time,iterations,rank
a,9,2,pscp,simple,0,optimal,10,1,1,1,1
a,9,2,pscp,simple,1,limit,11,2,9,1,1
a,9,2,pscp,simple,2,failed,,,,,1
b,9,2,pscp,simple,0,limit,22,3,9,1,1
b,9,2,pscp,simple,1,limit,23,4,9,1,1
unpublished,9,2,pscp,simple,0,limit,7,8,9,1,1
"""


def campaign(folder, runs):
    (folder / "summary.csv").write_text(SUMMARY)
    (folder / "runs.csv").write_text(runs)
    return folder


def test_a_variant_is_measured_above_its_paper(tmp_path):
    ours, paper = table(campaign(tmp_path, RUNS)).splitlines()[2:]
    assert ours == "| `pscp` | `simple` | **this run** | 1/2 | 25.0% | 5.00% | 2.5 | 1 |"
    assert "2023, Table 2" in paper


def test_runs_that_stopped_each_other_are_refused(tmp_path):
    with pytest.raises(InputError, match="sharing: none"):
        table(campaign(tmp_path, RUNS.replace("failed", "skipped")))
