"""Centers and assignments as GeoJSON, written a block of clients at a time."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

from jobs.instances.instance import Instance
from kernels.files.atomic import replacing
from runner.api.result import Evaluation
from runner.report.coverage import Coverage
from runner.storage.writing import explained

_BLOCK = 50_000
_FEATURE = '{"type":"Feature","geometry":{"type":"%s","coordinates":%s},"properties":%s}'


def write_geojson(path: Path, instance: Instance, results: Sequence[Evaluation]) -> bool:
    """A point for each center, and a line from each client to its center. False if there are no coordinates.

    Coordinates are longitude and latitude where those are known, and otherwise the input's own.
    """
    if instance.client_points is None or instance.site_points is None:
        return False
    blocks = (block for result in results if result.centers for block in _features(instance, result))
    with explained(path), replacing(path) as temporary, temporary.open("w", encoding="utf-8") as file:
        file.write('{"type":"FeatureCollection","features":[')
        for index, block in enumerate(blocks):
            file.write(",\n"[index == 0 :] + ",\n".join(block))
        file.write("\n]}\n")
    return True


def _features(instance: Instance, result: Evaluation) -> Iterator[list[str]]:
    assert instance.client_points is not None and instance.site_points is not None
    coverage, fixed = Coverage(instance, result), getattr(result, "fixed", ())
    names = {site: json.dumps(instance.site_ids[site]) for site in coverage.sites.tolist()} | {-1: "null"}
    places = {site: str(instance.site_points[site].tolist()) for site in coverage.sites.tolist()}
    ids = [instance.site_ids[site] for site in places]
    yield [
        _FEATURE
        % (
            "Point",
            place,
            json.dumps(
                {"kind": "center", "p": result.p, "center": center, "clients": load, "fixed": center in fixed}
            ),
        )
        for center, place, load in zip(ids, places.values(), coverage.loads.tolist(), strict=True)
    ]
    line = _FEATURE % (
        "LineString",
        "[%s,%s]",
        f'{{"kind":"assignment","p":{result.p},"client":%s,"center":%s,"backup":%s,"cost":%s}}',
    )
    assignment = coverage.assignment
    for start in range(0, len(assignment.cost), _BLOCK):
        block = slice(start, start + _BLOCK)
        columns = (
            map(str, instance.client_points[block].tolist()),
            map(json.dumps, instance.client_ids[block]),
            assignment.first[block].tolist(),
            assignment.backup[block].tolist(),
            map(instance.cost_to_units, assignment.cost[block].tolist()),
        )
        yield [
            line % (place, places.get(first, place), client, names[first], names[backup], cost)
            for place, client, first, backup, cost in zip(*columns, strict=True)
        ]
