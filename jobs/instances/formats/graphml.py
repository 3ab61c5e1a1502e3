"""GraphML, as NetworkX, OSMnx, igraph and Gephi write it."""

from dataclasses import replace
from xml.etree.ElementTree import Element, ParseError, fromstring

from jobs.errors import InputError
from jobs.instances.formats.attributes import columns_of, grid_of
from jobs.instances.formats.network import in_edges, located, read_network
from jobs.instances.limits import check_places
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.grid import cell_text
from jobs.instances.tables.roles import columns_for, parse_columns
from jobs.instances.tables.spelling import is_number

_OSMNX_UNITS = {"length": "m", "travel_time": "s"}


def read_graphml(source: File, text: str) -> RawInstance:
    path = source.path
    try:
        root = fromstring(text.lstrip())
    except ParseError as error:
        raise InputError(f"{path}: not valid GraphML; it may be truncated ({error})") from None
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1 or root.find(".//{*}hyperedge") is not None:
        raise InputError(f"{path}: expected one graph, with no nested graphs and no hyperedges")
    graph, keys = graphs[0], root.findall("{*}key")
    nodes = {node.get("id", ""): _data(node, "node", keys) for node in graph.findall("{*}node")}
    check_places(path, len(nodes))
    if not (edges := graph.findall("{*}edge")):
        raise InputError(f"{path}: the graph has no edges")
    heading, lengths = _lengths(source, [_data(edge, "edge", keys) for edge in edges])
    names = _names(nodes)
    default = "true" if graph.get("edgedefault") == "directed" else "false"
    one_way = [edge.get("directed", default) in ("true", "1") for edge in edges]
    rows: list[list[str]] = []
    for edge, length in zip(edges, lengths, strict=True):
        ends = [edge.get(end, "") for end in ("source", "target")]
        if unknown := [end for end in ends if end not in names]:
            raise InputError(f"{path}: edge {len(rows) + 1} ends at {unknown[0]!r}, which is not a node")
        rows.append([names[ends[0]], names[ends[1]], length])
    if directed := any(one_way):
        rows += [[row[1], row[0], row[2]] for row, single in zip(rows, one_way, strict=True) if not single]
    grid = grid_of(str(path), f"{path.name} (GraphML)", [["source", "target", heading], *rows])
    raw = read_network(grid, replace(source, decimal_mark="point"), directed, names.values())
    about = _data(graph, "graph", keys)
    if "crs" in about:  # OSMnx
        raw = replace(raw, unit=_OSMNX_UNITS.get(heading, raw.unit))
    if heading == "edges":
        raw = in_edges(raw)
    try:
        places = {names[node]: (float(data["x"]), float(data["y"])) for node, data in nodes.items()}
    except (KeyError, ValueError):
        return raw
    return located(raw, places, geographic=about.get("crs", "").lower().endswith("epsg:4326"))


def _data(element: Element, kind: str, keys: list[Element]) -> dict[str, str]:
    """An element's attributes by name, with the keys' defaults for those that it lacks."""
    given = {data.get("key"): data.text for data in element.findall("{*}data")}
    values = {
        key.get("attr.name", key.get("id", "")): given.get(key.get("id"), key.findtext("{*}default"))
        for key in keys
        if key.get("for", "all") in (kind, "all")
    }
    return {name: text for name, value in values.items() if (text := cell_text(value))}


def _names(nodes: dict[str, dict[str, str]]) -> dict[str, str]:
    """What to call each node: its name or label if all have different ones, or else its ID."""
    for attribute in ("name", "label"):
        names = {node: data.get(attribute, "") for node, data in nodes.items()}
        if len(set(names.values()) - {""}) == len(nodes):
            return names
    return {node: cell_text(node) for node in nodes}


def _lengths(source: File, edges: list[dict[str, str]]) -> tuple[str, list[str]]:
    """The attribute that holds the edges' lengths, and its values."""
    columns = columns_of(edges)
    numeric = [name for name, values in columns.items() if any(map(is_number, filter(None, values)))]
    if chosen := parse_columns(source.columns).get("distance"):
        fitting = [name for name in numeric if name.casefold() == chosen.casefold()]
    elif not numeric:
        return "edges", ["1"] * len(edges)
    else:
        fitting = [name for name in numeric if columns_for("distance", [name])]
    if len(fitting) != 1:
        choices = " or ".join(map(repr, fitting or numeric)) or "no attribute"
        raise InputError(
            f"{source.path}: the edges' lengths could be {choices}; "
            "say which with `columns` (--columns distance=ATTRIBUTE)"
        )
    name = fitting[0]
    if None in columns[name]:
        raise InputError(f"{source.path}: edge {columns[name].index(None) + 1} has no {name!r}")
    return name, columns[name]
