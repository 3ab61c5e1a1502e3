import math
from pathlib import Path

import numpy as np
import pytest

from jobs.instances import load, make_case
from jobs.instances.source import File
from kernels.model import MAX_DISTANCE
from tests.jobs.instances.helpers import lengths, refused

EXAMPLES = Path(__file__).parents[3] / "examples"


def haversine(start, end):
    (lon1, lat1), (lon2, lat2) = np.radians(start), np.radians(end)
    square = (
        math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    return 2 * 6371.0088 * math.asin(math.sqrt(square))


@pytest.mark.parametrize("header, measure", [("x,y", math.dist), ("lon,lat", haversine)])
@pytest.mark.parametrize("spread", [0.001, 1, 89])
def test_distances_match_the_formula_at_the_finest_resolution(read, header, measure, spread):
    points = np.random.default_rng(0).uniform(-spread, spread, (70, 2)) * (2, 1)
    instance = read(header + "".join(f"\n{x},{y}" for x, y in points))
    expected = [[measure(start, end) for end in points] for start in points]
    assert np.abs(np.subtract(lengths(instance), expected)).max() <= 0.51 * 10.0**-instance.decimals
    assert instance.distances.by_client.max() > MAX_DISTANCE / 20
    assert np.array_equal(instance.client_points, points)
    assert instance.geographic == (header == "lon,lat")


def test_candidate_sites_come_from_a_second_file(read):
    instance = read("name,x,y\na,0,0\nb,0,8\nc,6,8", sites="Y;X;Depot\n4;3;D\n8;6;E", decimals=1)
    assert (instance.client_ids, instance.site_ids) == (("a", "b", "c"), ("D", "E"))
    assert lengths(instance) == [[5, 10], [5, 6], [5, 0]]
    assert lengths(instance, "by_site") == [[5, 5, 5], [10, 6, 0]]
    assert lengths(instance, "between") == [[0, 5], [5, 0]]
    assert instance.site_points.tolist() == [[3, 4], [6, 8]]


def test_the_example_is_a_case_of_every_problem():
    instance = load(File(EXAMPLES / "villages.csv", sites=EXAMPLES / "stations.csv"))
    assert (instance.name, instance.distances.by_client.shape) == ("villages", (40, 15))
    assert make_case(instance, "pncp", 4, ["North"]).fixed == (0,)


@pytest.mark.parametrize(
    "content, options, ids",
    [
        ("x,y\n0,0\n3,4", {}, (1, 2)),
        ("population,x,y\n50,0,0\n70,3,4", {}, (1, 2)),
        ("GEOID10,POINT_X,POINT_Y\n060750479.01,0,0\n060750479.10,3,4", {}, ("060750479.01", "060750479.10")),
        ("OBJECTID,Name,Easting (m),Northing (m)\n1,a,0,0\n2,b,3,4", {}, ("a", "b")),
        ("kind,x,y,Siedlung\nfarm,0,0,a\nfarm,3,4,b", {}, ("a", "b")),
        ("Nr,Ort,Rechts,Hoch\n7,a,0,0\n8,b,3,4", {"columns": "id=nr,x=Rechts,y=4"}, ("7", "8")),
        ("name,x,y\na,0,0\na,3,4", {"columns": "id=none"}, (1, 2)),
        ("a,0,0\nb,3,4", {"format": "points"}, ("a", "b")),
        ("0,9,0,a\n3,9,4,b", {"columns": "x=1,y=3,id=4"}, ("a", "b")),
        ("# x y\n0 0\n3 4\n", {}, (1, 2)),
        (lambda path: np.save(path.open("wb"), [[0, 0], [3, 4]]), {"format": "points"}, (1, 2)),
    ],
)
def test_columns_and_ids(read, content, options, ids):
    instance = read(content, **options)
    assert (instance.site_ids, lengths(instance)) == (ids, [[0, 5], [5, 0]])


@pytest.mark.parametrize(
    "content, options, message",
    [
        ("id,lat,lon\na,1,2\nb,95,2", {}, "row 3, column 2 (lat): the latitude 95 is out of range"),
        ("id,lat,lon\na,1,-181", {}, "row 2, column 3 (lon): the longitude -181 is out of range"),
        ("id,x,y\na,1,2\n\na,3,4", {}, "row 4, column 1 (id): duplicate ID 'a', first used in row 2"),
        ("id,x,y\na,1,2\n,3,4", {}, "row 3, column 1 (id): the ID is empty"),
        ("id,x,y\na,inf,2", {}, "'inf' is not a coordinate"),
        ("id,lat,people\na,1,2", {}, "no column is headed 'lon'"),
        ("lat 1,lat 2,lon\n1,2,3", {}, "the lat column could be 'lat 1' or 'lat 2'"),
        ("1,2\n3,4\n5,7", {}, "could be points, edges or a matrix"),
        ("x,y\n1,2", {"columns": "x=East,y=North"}, "found no header with the columns x=East, y=North"),
        ("x,y\n1,2", {"sites": "lat,lon\n1,2"}, "the sites have latitude and longitude, the clients x and y"),
        ("x,y\n0,0\n3000,4000", {"decimals": 6}, "from 1 to 2 is 5000...lower `decimals`"),
    ],
)
def test_refusals(read, content, options, message):
    with refused(message):
        read(content, **options)
