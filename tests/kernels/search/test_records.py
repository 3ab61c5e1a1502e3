"""The best solutions that the benchmarks keep, evaluated again."""

import json
from decimal import Decimal

from benchmarks.records import CENTERS, INSTANCES, PROBLEMS, read_records
from jobs.instances import load, make_case
from jobs.instances.source import TspLibrary
from kernels.model.objective import evaluate


def test_every_record_is_worth_its_value(data_dir):
    records = read_records()
    assert len(records) == len(INSTANCES) * len(PROBLEMS) * len(CENTERS)
    for (name, problem, p), row in records.items():
        instance = load(TspLibrary(name, decimals=2))
        centers = {instance.site_index(label) for label in json.loads(row["centers"])}
        value = evaluate(make_case(instance, problem, p), sorted(centers)).value
        assert (len(centers), value) == (p, Decimal(row["value"]).scaleb(2)), row
