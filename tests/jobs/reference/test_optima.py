"""The solutions that the repository keeps, checked against the plain definitions."""

import json

from jobs.instances import load, make_case
from jobs.instances.source import OrLibrary
from tests import plain
from tests.commands import ROOT, rows


def test_every_kept_solution_is_worth_its_value(data_dir):
    kept = rows(ROOT / "jobs/reference/optima.csv")
    assert kept
    for row in kept:
        instance = load(OrLibrary(int(row["instance"].removeprefix("pmed")), first=int(row["n"])))
        case = make_case(instance, row["problem"], int(row["p"]))
        centers = {instance.site_index(label) for label in json.loads(row["centers"])}
        assert (len(centers), plain.value(case, centers)) == (case.p, int(row["value"])), row
        assert int(row["lower_bound"]) <= int(row["value"]) <= int(row["published"])
