"""What the graph formats share: their edges go to the reader of edge tables."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from jobs.instances.formats.table import read_table
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.grid import Grid, StoredNumber
from jobs.instances.tables.rows import Row


def read_network(edges: Grid, source: File, directed: bool | None, nodes: Iterable[str] = ()) -> RawInstance:
    """From a header and rows that start with two ends and a length. The user's `directed` comes first.

    Each of `nodes` that has no edge gets one to itself, so that it is not lost unseen.
    """
    joined = {end for row in edges.rows[1:] for end in row.cells[:2]}
    loops = [Row(0, [node, node, StoredNumber("0")]) for node in nodes if node not in joined]
    directed = directed if source.directed is None else source.directed
    columns = "from={},to={},distance={}".format(*edges.rows[0].cells)
    source = replace(source, format="edges", columns=columns, directed=directed)
    return read_table(replace(edges, rows=[*edges.rows, *loops]), source)[1]


def in_edges(raw: RawInstance) -> RawInstance:
    """For a graph with no lengths, whose edges were each given the length 1."""
    return replace(raw, unit="edges").noting("The edges have no lengths, so each counts 1.")


def located(raw: RawInstance, places: Mapping[str, Sequence[float]], geographic: bool) -> RawInstance:
    """With the nodes' coordinates, for maps. The distances stay as they are."""
    clients, sites = (
        np.array([places[str(label)] for label in ids], float) for ids in (raw.client_ids, raw.site_ids)
    )
    return replace(raw, client_points=clients, site_points=sites, geographic=geographic)
