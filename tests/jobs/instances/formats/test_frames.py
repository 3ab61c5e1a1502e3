import geopandas
import pandas
import pytest
import shapely

import runner
from runner.api.reading import as_instance
from tests.jobs.instances.helpers import refused

MATRIX = pandas.DataFrame([[1, 9, 4], [8, 2, 5]], ["Ash", "Elm"], ["X", "Y", "Z"])


def test_a_matrix_has_labels_beside_its_positions():
    result = runner.solve(MATRIX, 1, "pcp")
    assert (result.value, result.centers, result.center_labels) == (5, [2], ["Z"])
    assert runner.evaluate(MATRIX, ["Y"], "pcp").centers == [1]
    assert runner.evaluate(MATRIX.to_numpy(), [1], "pcp").center_labels == [1]


def test_site_distances_are_matched_by_label():
    between = pandas.DataFrame([[0, 10, 20], [10, 0, 30], [20, 30, 0]], MATRIX.columns, MATRIX.columns)
    assert runner.evaluate(MATRIX, [0, 1], site_distances=between.iloc[::-1, [1, 2, 0]]).value == 12


def test_points_are_known_by_position_and_index():
    table = pandas.DataFrame({"x": [5e5, 500_300, 500_600], "y": [6e6, 6_000_400, 6_000_800]}, [7, 8, 9])
    layer = geopandas.GeoDataFrame(index=table.index, geometry=shapely.points(table), crs=32632)
    for frame in (table, layer):
        result = runner.solve(frame, 1, "pcp")
        assert (result.value, result.centers, result.center_labels) == (500, [1], [8])
    assert runner.evaluate(layer.to_crs(4326), [1], "pcp").value == pytest.approx(0.5, rel=0.005)
    with refused("`site_distances` goes with a matrix"):
        runner.evaluate(table, [1], site_distances=[[0]])


def test_edges_keep_their_names():
    edges = pandas.DataFrame({"u": ["a", "b"], "v": ["b", "c"], "length": [2, 3]})
    assert runner.evaluate(edges, ["a"], "pcp").value == 5


@pytest.mark.parametrize("headings", [("x", "y", "demand"), ("Easting", "Northing", "homes")])
def test_points_with_other_numbers_are_no_matrix(headings):
    table = pandas.DataFrame([[5e5, 6e6, 12], [500_300, 6_000_400, 70]], columns=headings)
    assert runner.evaluate(table, [0], "pcp").value == 500


def test_totals_stay_in_a_matrix_with_a_warning():
    table = pandas.DataFrame([[1, 9, 4], [8, 2, 5], [3, 7, 6], [7, 4, 2]], list("abcd"), ["P", "Q", "R"])
    assert not as_instance(table, None, None).warnings
    with pytest.warns(UserWarning, match="not look like distances: 'All'"):
        assert as_instance(table.assign(All=table.sum(axis=1)), None, None).site_labels[-1] == "All"


def test_an_inputs_warning_is_raised_once_whatever_its_form(tmp_path):
    rows = [[0, 0.02, 2e8], [0.02, 0, 0.01], [0.03, 0.01, 0]]
    pandas.DataFrame(rows).to_json(tmp_path / "rows.json", orient="values")
    for given in (rows, pandas.DataFrame(rows), tmp_path / "rows.json"):
        with pytest.warns(UserWarning, match="count as no route") as raised:
            evaluation = runner.evaluate(given, [1], "pcp")
        assert [str(warning.message) for warning in raised] == evaluation.warnings
