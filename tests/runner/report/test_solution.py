"""The page of a solution, its map and its GeoJSON."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest

import runner
from kernels.problems import PROBLEMS
from runner.report.coverage import Coverage
from runner.report.geojson import write_geojson
from runner.report.solution import solution_page
from runner.report.solution_map import Map

ROAD = 'name,x,y\nA,0,0\n"B ""1""",1.5,0\n<b>C</b>,4,0\nD,9,0\nE,10,0\n'


def read(tmp_path, text):
    (tmp_path / "places.csv").write_text(text)
    return runner.read(tmp_path / "places.csv")


@pytest.fixture
def road(tmp_path):
    return read(tmp_path, ROAD)


@pytest.mark.parametrize(
    "problem, failures",
    [("pcp", {1: (0, 9, 1.5), 3: (4, 8.5, 1)}), ("pncp", {1: (2, 10, 2.5), 3: (4, 8.5, 1)})],
)
def test_who_is_worst_off_if_a_center_fails(road, problem, failures):
    coverage = Coverage(road, runner.evaluate(road, ['B "1"', "D"], problem))
    assert coverage.failures == failures
    assert (coverage.loads.tolist(), coverage.worst.tolist()) == ([3, 2], [2, 4])


@pytest.mark.parametrize("problem", [*PROBLEMS, "closest(alpha=3)", "pncp(backups=2)"])
def test_the_page_has_the_costs_of_the_answer(road, problem):
    solution = runner.evaluate(road, ["A", "D", "E"], problem)
    coverage = Coverage(road, solution)
    assert [coverage.cost(client) for client in range(5)] == [each.cost for each in solution.assignment]


def test_geojson_has_the_centers_and_every_assignment(road, tmp_path):
    solution = runner.evaluate(road, ['B "1"', "D"], "pncp")
    assert write_geojson(tmp_path / "map.geojson", road, [solution, solution])
    features = json.loads((tmp_path / "map.geojson").read_text())["features"]
    assert len(features) == 14
    assert [feature["geometry"]["coordinates"] for feature in features[:3]] == [
        [1.5, 0],
        [9, 0],
        [[0, 0], [1.5, 0]],
    ]
    written = [
        [each["properties"][key] for key in ("client", "center", "backup", "cost")] for each in features[2:7]
    ]
    assert written == [[each.client, each.center, each.backup, each.cost] for each in solution.assignment]


def test_warnings_units_and_an_unchecked_proof_are_shown(road):
    result = runner.solve(road, 2, "pcp")
    page = solution_page(
        replace(road, unit="km", warnings=("Mind <this>.",)), [replace(result, proof="unchecked")]
    )
    assert "Mind &lt;this&gt;." in page and "<b>2.5 km</b>" in page and "<b>C" not in page
    assert 'class="badge unchecked"' in page and 'class="badge good"' not in page


def test_a_map_on_the_date_line_stays_whole_and_to_scale(tmp_path):
    reef = read(tmp_path, "name,lat,lon\nWest,-17,179\nMiddle,-16,179.9\nEast,-17,-179\n")
    drawn = Map(Coverage(reef, runner.evaluate(reef, ["West"], "pcp")), np.array([0]), np.array([2]), 100)
    west, middle, east = drawn.clients
    assert 0 < west[0] < middle[0] < east[0] < drawn.width and 0 < middle[1] < west[1] < drawn.height
    assert (east[0] - west[0]) / drawn.per_unit == pytest.approx(212.7, rel=0.01)


def test_a_route_round_the_globe_leaves_the_map_at_its_sides(tmp_path):
    ring = read(tmp_path, "name,lat,lon\nA,0,-150\nB,10,-100\nC,0,-50\nD,10,0\nE,0,50\nF,10,100\nG,0,150\n")
    drawn = Map(Coverage(ring, runner.evaluate(ring, ["A"], "pcp")), np.array([0]), np.array([6]), 200)
    lines = [np.array(line.split(), int) for line in drawn.route(6).split("M")[1:]]
    degrees = [(x1 - x0) / (drawn.clients[1, 0] - drawn.clients[0, 0]) * 50 for x0, _, x1, _ in lines]
    assert degrees == pytest.approx([60, 60], rel=0.001)
    assert (lines[0][0], lines[1][2]) == (drawn.clients[6, 0], drawn.clients[0, 0])
    assert drawn.route(1).count("M") == 1


def test_thinning_keeps_a_remote_client(tmp_path):
    points = [*np.random.default_rng(0).random((500, 2)).round(4).tolist(), [30, 30]]
    town = read(tmp_path, "name,x,y\n" + "".join(f"c{i},{x},{y}\n" for i, (x, y) in enumerate(points)))
    drawn = Map(
        Coverage(town, runner.evaluate(town, ["c0"], "pcp")), np.array([0]), np.array([500]), 50
    ).drawn
    assert 20 < len(drawn) <= 50 and 500 in drawn


def test_a_page_of_one_place_has_only_finite_numbers(tmp_path):
    spot = read(tmp_path, "name,x,y\nA,5,5\nB,5,5\nC,5,5\n")
    page = solution_page(spot, [runner.solve(spot, p, "pscp") for p in (2, 3)])
    assert page.count('<svg class="map"') == 2 and not re.search(r'[" M](nan|inf)\b', page)
