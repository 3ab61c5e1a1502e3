from math import inf

import pytest

from tests.jobs.instances.helpers import lengths, refused

TRIANGLE = "\na,b,1\nb,c,2\na,c,9"


@pytest.mark.parametrize(
    "header, row",
    [
        ("origin,destination,distance", "{},{},{}"),
        ("InputID,TargetID,Distance", "{},{},{}"),
        ("from_id,to_id,travel_time", "{},{},{}"),
        ("origin_id,destination_id,entry_cost,network_cost,total_cost", "{},{},0,0,{}"),
        ("ObjectID,OriginID,DestinationID,DestinationRank,Total_Kilometers,Shape_Length", "1,{},{},1,{},99"),
        ("site,minutes,client", "{1},{2},{0}"),
    ],
)
def test_pairs_as_gis_tools_export_them(read, header, row):
    pairs = [("u", "A", 1.5), ("u", "B", 2), ("v", "B", 3)]
    instance = read("\n".join([header, *(row.format(*pair) for pair in pairs)]))
    assert (instance.client_ids, instance.site_ids) == (("u", "v"), ("A", "B"))
    assert lengths(instance) == [[1.5, 2], [inf, 3]]


def test_pairs_are_not_completed_by_shortest_paths(read):
    instance = read("origin,destination,distance" + TRIANGLE, directed=False)
    assert lengths(instance) == lengths(instance, "between") == [[0, 1, 9], [1, 0, 2], [9, 2, 0]]
    assert lengths(read("from,to,km" + TRIANGLE + "\nb,a,1\nc,b,2\nc,a,8"))[2] == [8, 2, 0]


def test_origin_1_is_not_taken_for_destination_1(read):
    instance = read("origin,destination,km\n1,2,4\n2,1,5\n2,2,6\n3,1,7")
    assert (instance.site_ids, lengths(instance)) == (("2", "1"), [[4, inf], [6, 5], [inf, 7]])
    assert lengths(instance, "between") == []


@pytest.mark.parametrize(
    "header", ["from,to,length", "source,target,weight", "u,v,w", "node1,node2,cost", ""]
)
def test_edges_are_completed_by_shortest_paths(read, header):
    assert lengths(read(header + TRIANGLE)) == [[0, 1, 3], [1, 0, 2], [3, 2, 0]]


def test_one_way_edges_and_parallel_edges(read):
    instance = read("u,v,w\na,b,0.1\nb,c,0.2\nc,a,4\nb,c,7", directed=True)
    assert lengths(instance) == [[0, 0.1, 0.3], [4.2, 0, 0.2], [4, 4.1, 0]]


def test_paths_are_rounded_and_not_their_edges(read):
    assert lengths(read("u,v,w\na,b,0.4\nb,c,0.4\nc,d,0.4", decimals=0))[0] == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "content, options, message",
    [
        ("origin,destination,km\nu,A,1\nu,A,2", {}, "row 3, column 3 (km): 'u' to 'A' is 2, but row 2 has 1"),
        ("origin,destination,km\nu,A,-2", {}, "row 2, column 3 (km): the distance -2 is negative"),
        ("origin,destination,km\nu,,1", {}, "row 2, column 2 (destination): the ID is empty"),
        ("origin,destination,km,minutes\nu,A,1,2", {}, "could be 'km' or 'minutes'...distance=HEADING"),
        ("origin,destination,score\n1,2,3", {}, "no column is headed 'distance'"),
        ("origin,destination,km" + TRIANGLE, {}, "listed one way only...--no-directed"),
        ("u,v,w\na,b,1\nb,a,2", {}, "row 3...say whether edges are one-way"),
        ("u,v,w\na,b,1\nc,d,1", {}, "disconnected: no path leads from node 'a' to node 'c'"),
        ("from,to,km\na,b,1\nc,d,1", {}, "disconnected graph...--format pairs"),
        ("u,v,w\na,b,1", {"directed": True}, "no path leads from node 'b' to node 'a'"),
        ("1,2,5\n2,3,5\n3,4,5\n4,1,5", {}, "could be points, edges or a matrix"),
    ],
)
def test_refusals(read, content, options, message):
    with refused(message):
        read(content, **options)
