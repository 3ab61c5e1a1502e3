import pytest

from tests.jobs.instances.helpers import lengths, refused

RING = [[0, 1, 3], [6, 0, 2], [4, 5, 0]]
DIMACS = "c a ring\np sp 3 3\na 1 2 1\nc between\na 2 3 2\na 3 1 4\n"


def graphml(direction, keys=("length",), more=""):
    declared = "".join(f'<key id="{key}" for="edge" attr.name="{key}"/>' for key in keys)
    edges = "".join(
        f'<edge source="{a}" target="{b}">'
        + "".join(f'<data key="{key}">{w}</data>' for key in keys)
        + "</edge>"
        for a, b, w in ("ab1", "bc2", "ca4")
    )
    nodes = "".join(
        f'<node id="{node}"><data key="x">8.5</data><data key="y">47</data></node>' for node in "abc"
    )
    return (
        f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{declared}<key id="x" for="node"/>'
        f'<key id="y" for="node"/><key id="crs" for="graph"/><graph edgedefault="{direction}">'
        f"{more}{nodes}{edges}</graph></graphml>"
    )


def test_arcs_are_one_way_and_edges_two_way(read):
    assert lengths(read(DIMACS)) == lengths(read(graphml("directed"))) == RING
    both = [[0, 1, 3], [1, 0, 2], [3, 2, 0]]
    assert lengths(read(DIMACS, directed=False)) == lengths(read(graphml("undirected"))) == both
    assert lengths(read("p edge 3 2\ne 1 2\ne 2 3\n"))[0] == [0, 1, 2]


def test_an_osmnx_graph_has_its_unit_and_coordinates(read):
    text = graphml("directed", ("osmid", "length", "travel_time"), '<data key="crs">epsg:4326</data>')
    with refused("'length' or 'travel_time'...--columns distance="):
        read(text)
    instance = read(text, columns="distance=travel_time")
    assert (lengths(instance), instance.unit, instance.geographic) == (RING, "s", True)
    assert instance.site_points.tolist() == [[8.5, 47]] * 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (DIMACS.removesuffix("a 3 1 4\n"), "truncated: line 2 announces 3 edges"),
        (DIMACS.replace("a 3 1", "a 4 1"), "line 6: there is no node 4"),
        (DIMACS.replace("sp", "max"), "flow"),
        (DIMACS.replace("sp 3", "sp 99999999999"), "past the limit"),
        pytest.param(graphml("directed")[:-30], "not valid GraphML", id="cut"),
        pytest.param(graphml("directed").replace('target="b"', 'target="z"'), "'z'...not a node", id="end"),
    ],
)
def test_a_bad_graph_is_refused(read, text, message):
    with refused(message):
        read(text)
