import json
import sys

import geopandas
import numpy as np
import pandas
import pyproj
import pytest
import shapely

from jobs.instances import load
from jobs.instances.source import File
from tests.jobs.instances.helpers import lengths, refused

NAMES = ["Åby", "Berg", "Dal"]
TOWNS = geopandas.GeoDataFrame(
    {"name": NAMES}, geometry=shapely.points([9.1, 9.5, 9.2], [60.1, 60.2, 60.6]), crs=4326
)
CSV = "name,lon,lat\nÅby,9.1,60.1\nBerg,9.5,60.2\nDal,9.2,60.6\n"


def saved(frame, name):
    return frame.to_parquet if name.endswith("parquet") else frame.to_file


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.shp", "a.shp.zip", "a.parquet"])
@pytest.mark.parametrize(("crs", "unit", "scale"), [(4326, "km", 1), (3857, "km", 1), (32632, "m", 1000)])
def test_distances_are_those_on_the_ground_in_any_system(read, name, crs, unit, scale):
    instance = read(saved(TOWNS.to_crs(crs), name), name)
    assert (instance.site_ids, instance.unit, instance.warnings) == (tuple(NAMES), unit, ())
    assert np.allclose(lengths(instance), scale * np.array(lengths(read(CSV))), rtol=0.004)


@pytest.mark.parametrize(("clients", "sites"), [(4326, 32632), (32632, 4326), (32632, 32633)])
def test_sites_move_to_the_system_of_the_clients(read, clients, sites):
    text = TOWNS.to_crs(clients).to_json()
    assert np.allclose(
        lengths(read(text, sites=TOWNS.to_crs(sites).to_json())), lengths(read(text)), atol=0.01
    )


def test_a_shapefile_is_read_again_when_its_projection_changes(read, tmp_path):
    assert read(TOWNS.to_crs(32632).to_file, "a.shp").unit == "m"
    (tmp_path / "a.prj").write_text(pyproj.CRS(3857).to_wkt("WKT1_ESRI"))
    assert load(File(tmp_path / "a.shp")).unit == "km"


def test_a_layer_is_chosen_as_a_sheet_is(read):
    def write(path):
        TOWNS.to_file(path, layer="towns")
        TOWNS[:2].to_file(path, layer="depots")

    with refused("layers...--sheet"):
        read(write, "a.gpkg")
    assert read(write, "a.gpkg", sheet="Depots").site_ids == ("Åby", "Berg")


def test_wkt_in_a_column_or_alone(read):
    table = TOWNS.to_wkt().to_csv(index=False)
    assert read(table).digest == read(table.replace("POINT ", "SRID=4326;point")).digest == read(CSV).digest
    assert lengths(read("POINT (0 0)\nPOLYGON ((2 3, 4 3, 4 5, 2 5, 2 3))\n")) == [[0, 5], [5, 0]]
    assert "x and y in a plane" in read("POINT (0.5 0)\nPOINT (70 80)\n").warnings[0]


def test_lines_join_at_shared_vertices_only(read):
    roads = 'minutes,WKT\n14,"LINESTRING (0 0, 3 0, 3 4)"\n1,"LINESTRING (3 0, 9 0, 9 2, 1 2)"\n'
    assert lengths(read(roads))[0] == [0, 3, 7, 19]
    assert lengths(read(roads, columns="distance=minutes"))[0] == [0, 6, 14, 7]


def test_parquet_keeps_the_index_of_a_matrix(read):
    instance = read(pandas.DataFrame([[0, 1.25], [2, 0]], ["a", "b"], ["a", "b"]).to_parquet)
    assert (instance.client_ids, lengths(instance)) == (("a", "b"), [[0, 1.25], [2, 0]])


def test_bad_features_are_refused(read):
    data = json.loads(TOWNS.to_json())
    data["features"][1]["geometry"] = None
    with refused("row 2: the feature has no geometry"):
        read(json.dumps(data))
    with refused("not a readable Parquet file"):
        read(TOWNS.to_wkt().to_parquet()[:-9])


def test_a_missing_extra_is_named_and_geojson_needs_none(read, monkeypatch):
    text, data = TOWNS.to_json(), TOWNS.to_wkt().to_parquet()
    for module in ("pyarrow.parquet", "pyproj", "pyogrio", "shapely"):
        monkeypatch.setitem(sys.modules, module, None)
    assert read(text).digest == read(CSV).digest
    with refused("pip install 'pcenter[parquet]'"):
        read(data)


def test_lines_follow_their_reverse_cost_or_say_that_they_do_not(read):
    sides = [[(500, 500), (800, 500)], [(800, 500), (800, 900)], [(800, 900), (500, 500)]]
    costs = {"cost": [3, 4, 5], "reverse_cost": [-1, 6, 5]}
    roads = geopandas.GeoDataFrame(costs, geometry=shapely.linestrings(sides)).to_wkt().to_csv(index=False)
    np.testing.assert_equal(lengths(read(roads, columns="distance=cost")), [[0, 3, 5], [9, 0, 4], [5, 6, 0]])
    assert "'reverse_cost' was not used" in read(roads).warnings[0]


def test_a_line_of_many_segments_has_its_whole_length(read):
    zigzag = shapely.linestrings([(500 + 3 * step, 500 + 4 * (step % 2)) for step in range(151)])
    assert lengths(read(zigzag.wkt))[0][1] == 750


def test_points_that_are_passed_over_for_their_attributes_get_a_warning(read):
    layer = TOWNS.assign(source=["a", "b", "c"], target=["b", "c", "a"], distance=[1, 2, 3]).to_json()
    assert "--format points" in read(layer).warnings[-1]
    assert read(layer, format="points").site_ids == tuple(NAMES)
