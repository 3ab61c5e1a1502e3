import numpy as np
import pytest

from jobs.instances import load
from jobs.instances.source import OrLibrary, TspLibrary
from tests.jobs.instances.helpers import lengths, refused

# The edge 1-2 comes twice. Its least length is 1, their sum 6, and the last 5.
GRAPH = " 4 5 2\n 1 2 1\n 2 4 1\n 4 3 1\n 2 3 9\n 2 1 5\n"
PATHS = [[0, 5, 7, 6], [5, 0, 2, 1], [7, 2, 0, 1], [6, 1, 1, 0]]


@pytest.mark.parametrize(
    "content",
    [
        GRAPH,
        GRAPH.replace("\n", " \r\n\r\n").encode("utf-16"),
        ("Straßen, 2024\n\n" + GRAPH).encode("cp1252"),
        "\ufeff" + GRAPH.replace(" ", "\t") + "\x1a",
        GRAPH[1:].replace("\n ", "\n").replace(" ", ";"),
    ],
)
def test_orlib_takes_the_last_of_repeated_edges(read, content):
    instance = read(content, "roads.txt")
    assert (instance.name, instance.p, instance.site_ids, lengths(instance)) == (
        "roads",
        2,
        (1, 2, 3, 4),
        PATHS,
    )


def test_first_keeps_paths_through_later_nodes(read):
    instance = read(GRAPH, first=3)
    assert lengths(instance) == [row[:3] for row in PATHS[:3]]
    assert instance.distances.between is instance.distances.by_client
    with refused("`first` must be from 1 to 4, not 5"):
        read(GRAPH, first=5)


@pytest.mark.parametrize(
    "content, message",
    [
        (GRAPH[:-7], "truncated: line 1 announces 5 edges, and there are 4"),
        (GRAPH[:-3], "line 6: expected `node node length`, not '2 1'; the file may be truncated"),
        (GRAPH + "1 3 1\n", "line 7: more edges than the 5"),
        (GRAPH.replace("4 3 1", "4 5 1"), "line 4: there is no node 5"),
        (GRAPH.replace("3 9", "3 -9"), "line 5: the length -9 is negative"),
        (GRAPH.replace("3 9", "3 nine"), "line 5: 'nine' is not a number"),
        ("3 1 1\n1 2 4\n", "disconnected: no path leads from node 1 to node 3"),
        ("900000 1 1\n1 2 4\n", "need 3.2 TB of memory, and are past the limit"),
    ],
)
def test_orlib_refusals(read, content, message):
    with refused(f"input.csv...{message}"):
        read(content)


def test_the_data_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PCENTER_DATA", str(tmp_path))
    with refused("pmed7.txt: no such file...fetch orlib"):
        load(OrLibrary(7))
    with refused("no pmed41"):
        load(OrLibrary(41))
    (tmp_path / "orlib").mkdir()
    (tmp_path / "orlib" / "pmed7.txt").write_text(GRAPH)
    instance = load(OrLibrary(7, first=2))
    assert (instance.name, lengths(instance)) == ("pmed7", [[0, 5], [5, 0]])


def tsplib(kind, body, n=3):
    return f"NAME: t\nTYPE : TSP\nDIMENSION : {n}\nEDGE_WEIGHT_TYPE: {kind}\n{body}\nEOF\n"


COORDINATES = "NODE_COORD_SECTION\n1 0 0\n3 10 10\n2 1.5 2"


@pytest.mark.parametrize(
    "kind, decimals, row",
    [
        ("EUC_2D", None, [0, 3, 14]),
        ("EUC_2D", 2, [0, 2.5, 14.14]),
        ("CEIL_2D", None, [0, 3, 15]),
        ("ATT", None, [0, 1, 5]),
        ("MAN_2D", None, [0, 4, 20]),
        ("MAX_2D", None, [0, 2, 10]),
    ],
)
def test_tsplib_rounding(read, kind, decimals, row):
    assert lengths(read(tsplib(kind, COORDINATES), decimals=decimals))[0] == row
    assert lengths(read(tsplib(kind, COORDINATES).lower().encode("utf-16"), decimals=decimals))[0] == row


@pytest.mark.parametrize(
    "layouts, numbers",
    [
        (["FULL_MATRIX"], "9999 5 7 6 5 9999 2 1 7 2 9999 1 6 1 1 9999"),
        (["UPPER_ROW", "LOWER_COL"], "5 7 6 2 1 1"),
        (["LOWER_ROW", "UPPER_COL"], "5 7 2 6 1 1"),
        (["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], "0 5 7 6 0 2 1 0 1 0"),
        (["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], "0 5 0 7 2 0 6 1 1 0"),
    ],
)
def test_tsplib_explicit_formats(read, layouts, numbers):
    for layout in layouts:
        body = f"EDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n{numbers}"
        assert lengths(read(tsplib("EXPLICIT", body, n=4))) == PATHS


@pytest.mark.parametrize(
    "content, message",
    [
        (tsplib("EUC_2D", COORDINATES, n=4), "truncated: DIMENSION 4 calls for 12 numbers"),
        (tsplib("EUC_2D", COORDINATES.replace("3 10", "1 10")), "line 7: node 1 is repeated"),
        (tsplib("XRAY1", COORDINATES), "EDGE_WEIGHT_TYPE is 'XRAY1'; supported are"),
        (tsplib("EUC_2D", ""), "NODE_COORD_SECTION is missing"),
    ],
)
def test_tsplib_refusals(read, content, message):
    with refused(message):
        read(content)


# The lengths of the tour 1, 2, ..., n, 1, as the tsplib95 package computes them.
TOURS = {"att48": 49840, "gr17": 4722, "bayg29": 4625, "bays29": 5752, "si175": 26361, "ulysses22": 12198}
TOURS |= {"dsj1000": 557634042, "pcb442": 221440}


@pytest.mark.parametrize("name", TOURS)
def test_tsplib_check_values(data_dir, name):
    if not (data_dir / "tsplib" / f"{name}.tsp").exists():
        pytest.skip(f"needs tsplib/{name}.tsp in PCENTER_DATA")
    matrix = load(TspLibrary(name)).distances.by_client
    assert np.roll(matrix, -1, axis=1).trace() == TOURS[name]
    assert not matrix.diagonal().any()
