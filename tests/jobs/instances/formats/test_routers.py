import json
from math import inf

import numpy as np
import pandas
import pytest

from tests.jobs.instances.helpers import lengths, refused

SECONDS, METRES = [[0, 60], [None, 90], [70, 0]], [[0, 900], [None, 1500], [1000, 0]]
PLACES = [[8.1, 47.1], [8.2, 47.2], [8.3, 47.3]]
ENDS = {
    "sources": [{"location": at} for at in PLACES],
    "destinations": [{"location": at} for at in PLACES[::2]],
}


def pairs(make):
    return [[make(i, j, SECONDS[i][j], METRES[i][j]) for j in range(2)] for i in range(3)]


def google_pair(i, j, time, length):
    found = {"status": "OK", "duration": {"value": time}, "distance": {"value": length}}
    return {"status": "ZERO_RESULTS"} if time is None else found


def routes_pair(i, j, time, length):
    pair = {"originIndex": i, "destinationIndex": j, "distanceMeters": length}
    pair = {key: value for key, value in pair.items() if value}
    found = {"condition": "ROUTE_EXISTS", "duration": f"{time}s"}
    return pair | ({"condition": "ROUTE_NOT_FOUND"} if time is None else found)


REPLIES = {
    "osrm": {"code": "Ok", "durations": SECONDS, "distances": METRES, **ENDS},
    "openrouteservice": {"durations": SECONDS, "distances": METRES, "metadata": {"query": {"units": "mi"}}},
    "valhalla": {
        "sources_to_targets": pairs(lambda i, j, t, d: {"time": t, "distance": d}),
        "units": "miles",
    },
    "concise": {"sources_to_targets": {"durations": SECONDS, "distances": METRES}, "units": "kilometers"},
    "google": {
        "origin_addresses": ["Ash", "Elm", "Oak"],
        "destination_addresses": ["Ash", "Oak"],
        "rows": [{"elements": row} for row in pairs(google_pair)],
    },
    "routes": [pair for row in pairs(routes_pair) for pair in row][::-1],
}


@pytest.mark.parametrize(
    ("service", "unit"), list(zip(REPLIES, ["m", "mi", "mi", "km", "m", "m"], strict=True))
)
def test_a_reply_gives_the_chosen_measure_with_its_unit(read, service, unit):
    text = json.dumps(REPLIES[service])
    times, distances = (read(text, columns=f"distance={measure}") for measure in ("time", "distance"))
    assert (lengths(times), times.unit) == ([[0, 60], [inf, 90], [70, 0]], "s")
    assert (lengths(distances), distances.unit) == ([[0, 900], [inf, 1500], [1000, 0]], unit)
    with refused("both travel times and distances...--columns distance=time"):
        read(text)


@pytest.mark.parametrize("service", ["osrm", "google"])
def test_destinations_that_are_origins_give_the_site_distances(read, service):
    assert lengths(read(json.dumps(REPLIES[service]), columns="distance=time"), "between") == [
        [0, 60],
        [70, 0],
    ]


def test_estimated_pairs_are_a_warning(read):
    instance = read(
        json.dumps({"code": "Ok", "durations": [[0, 5], [6, 0]], "fallback_speed_cells": [[0, 1]]})
    )
    assert "straight lines" in instance.warnings[0]


@pytest.mark.parametrize(
    "data",
    [
        [[0, 5], [6, 0]],
        {"distance_matrix": [[0, 5], [6, 0]]},
        {"a": {"a": 0, "b": 5}, "b": {"a": 6, "b": 0}},
        [
            {"from": "a", "to": "b", "km": 5},
            {"from": "b", "to": "a", "km": 6},
            {"from": "a", "to": "a", "km": 0},
        ],
    ],
)
def test_plain_json_tables(read, data):
    assert lengths(read(json.dumps(data))) == [[0, 5], [6, 0]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"code": "TooBig", "message": "Too many"}', "router's error message...Too many"),
        ('{"durations": [[0, 1], [1', "not valid JSON"),
        ('{"durations": [[0, 1], [1]]}', "rows of equal length"),
        ('{"sources_to_targets": [1]}', "incomplete"),
        ('[{"originIndex": 900000000, "destinationIndex": 900000000}]', "each pair"),
        pytest.param("[" * 100_000, "not valid JSON", id="nested"),
    ],
)
def test_bad_json_is_refused(read, text, message):
    with refused(message):
        read(text)


def test_a_place_moved_far_to_a_road_is_named(read):
    sources = [{"location": at, "distance": moved} for at, moved in zip(PLACES, (4, 25_000, 80), strict=True)]
    [warning] = read(json.dumps({"code": "Ok", "durations": SECONDS, **ENDS, "sources": sources})).warnings
    assert warning.startswith("Origin 2 was moved 25,000 m")


@pytest.mark.parametrize("form", ["rows", "wrapped", "reply"])
def test_no_route_holds_for_matrices_that_are_not_text_tables(read, form):
    rows = [[0, 0, 7], [5, 0, 3], [7, 3, 0]]
    forms = {"rows": rows, "wrapped": {"matrix": rows, "depot": 0}, "reply": {"durations": rows}}
    np.testing.assert_equal(lengths(read(json.dumps(forms[form]), no_route="0")), [[0, inf, 7], *rows[1:]])


@pytest.mark.parametrize("orient", ["columns", "split", "table", "records", "index"])
def test_every_json_layout_of_pandas_gives_the_same_points(read, orient):
    towns = pandas.DataFrame({"name": ["A", "B", "C"], "x": [500, 800, 800], "y": [500, 900, 500]})
    np.testing.assert_equal(lengths(read(towns.to_json(orient=orient)))[0], [0, 500, 300])
