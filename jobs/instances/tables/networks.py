"""Road networks in tables: one-way streets, dead ends, and how edges differ from a router's pairs."""

from collections import defaultdict
from itertools import compress, islice

import numpy as np
from scipy.sparse import csgraph

from jobs.errors import InputError
from jobs.instances.graphs import graph_raw
from jobs.instances.instance import Label, listed
from jobs.instances.raw import Indices, Lengths, RawInstance, decimals_needed
from jobs.instances.source import File
from jobs.instances.tables.flags import NO, YES
from jobs.instances.tables.no_route import mark_no_route
from jobs.instances.tables.numbers import Floats, Numbers
from jobs.instances.tables.readings import DECISIVE, HINT, STRONG, Findings
from jobs.instances.tables.records import Records
from kernels.graphs.paths import Graph, diameter_bound, unconnected_pair

# OpenStreetMap's and ArcGIS's codes, and whether each allows the way forward and the way back.
_DIRECTIONS = {
    **dict.fromkeys((*NO, "b", "both", "reversible", "alternating"), (True, True)),
    **dict.fromkeys((*YES, "ft"), (True, False)),
    **dict.fromkeys(("-1", "reverse", "tf"), (False, True)),
}
_DEAD_ENDS = "dead-ends"
_SAMPLE_ORIGINS, _SAMPLE_LINKS = 50, 40


def lengths_both_ways(records: Records, source: File, findings: Findings, unit: str | None) -> Floats | None:
    """(edges, 2): the lengths forward and back, if a `reverse` or `oneway` column tells them."""
    if source.directed is False:
        return None
    grid, forward = records.grid, records.columns["distance"]
    numeric = [at for at, cell in enumerate(grid.rows[0].cells) if not cell.isalpha()]
    reverse, oneway = records.optional("reverse", among=numeric), records.optional("oneway")
    if reverse is None and oneway is None:
        return None
    numbers = Numbers(grid, [forward, forward if reverse is None else reverse], source, findings, unit)
    if reverse is not None:
        records.columns["reverse"] = reverse
        numbers.values[numbers.values < 0] = np.inf  # As in pgRouting.
    lengths = mark_no_route(numbers, source, findings)
    if oneway is not None:
        records.columns["oneway"] = oneway
        codes = [cell.casefold() for cell in grid.texts(oneway)]
        known = _DIRECTIONS
        if "b" in codes:  # Beside B for both ways, F is forward and T is back.
            known = known | {"f": (True, False), "t": (False, True)}
        for row, code in zip(grid.rows, codes, strict=True):
            if code not in known:
                raise grid.error(row, oneway, f"{row.cell(oneway)!r} is not yes, no or -1")
        lengths[~np.array([known[code] for code in codes])] = np.inf
    return lengths


def network_raw(
    origin: str, graph: Graph, ids: tuple[Label, ...], source: File, findings: Findings
) -> RawInstance:
    """Shortest paths. One-way streets may cut a few nodes off, as at the rim of a map's extract."""
    if source.leave_out not in (None, "none", _DEAD_ENDS):
        raise InputError(f"{origin}: for a network, `leave_out` is {_DEAD_ENDS} or none")
    matrix = graph.sparse()
    count, components = csgraph.connected_components(matrix, graph.directed, connection="strong")
    if count == 1:
        return graph_raw(origin, graph, ids)
    kept = components == np.bincount(components).argmax()
    number, inside = np.cumsum(kept) - 1, kept[graph.tails] & kept[graph.heads]
    tails, heads = number[graph.tails[inside]], number[graph.heads[inside]]
    core = Graph(int(kept.sum()), tails, heads, graph.lengths[inside], graph.directed)
    core_ids, cut_off = (tuple(compress(ids, nodes)) for nodes in (kept, ~kept))
    which = (
        f"nodes that cannot both reach the rest of the network and be reached from it ({len(cut_off):,}): "
        f"{listed(cut_off)}"
    )
    if source.leave_out == _DEAD_ENDS:
        return graph_raw(origin, core, core_ids).noting(f"Left out the {which}.")
    advice = f"keep only the largest connected part with --leave-out {_DEAD_ENDS}"
    if kept.mean() <= 0.5 or csgraph.connected_components(matrix, directed=False)[0] > 1:
        start, end = (ids[node] for node in unconnected_pair(graph))
        raise InputError(
            f"{origin}: the graph is disconnected: no path leads from node {start!r} to node {end!r}; "
            f"join them, or {advice}"
        )
    if not source.leave_out:
        findings.warnings.append(
            f"Kept the one-way dead ends, the {which}. One with no way out needs a center of its own. "
            f"Confirm with --leave-out none, or {advice}."
        )
    longest = diameter_bound(core) + float(graph.lengths[~inside].sum())
    lengths = Lengths(
        lambda sources: csgraph.dijkstra(matrix, indices=sources), longest, decimals_needed(graph.lengths)
    )
    return RawInstance(origin, ids, ids, lengths, lengths)


def pairs_evidence(starts: Indices, ends: Indices, lengths: Floats) -> dict[str, int]:
    """What shows links to be a router's pairs: those within a cutoff, or each place's k nearest."""
    starts, ends = starts.astype(np.intp), ends.astype(np.intp)
    n = int(max(starts.max(), ends.max())) + 1
    returned = np.isin(starts * n + ends, ends * n + starts).mean()
    counts = np.bincount(starts, minlength=n)
    nearest = counts.min() == counts.max() >= 2 and 0.3 < returned < 1
    onward: dict[int, dict[int, float]] = defaultdict(dict)
    for start, end, length in zip(starts.tolist(), ends.tolist(), lengths.tolist(), strict=True):
        onward[start][end] = length
        onward[end].setdefault(start, length)
    cutoff = lengths.max(where=np.isfinite(lengths), initial=0)
    # A router lists a to c whenever a to b to c is within its cutoff, and as no longer. Roads seldom do.
    direct = [
        onward[a].get(c, np.inf) <= 1.1 * (first + second) + 0.02 * cutoff
        for a in list(onward)[:_SAMPLE_ORIGINS]
        for b, first in islice(onward[a].items(), _SAMPLE_LINKS)
        for c, second in islice(onward[b].items(), _SAMPLE_LINKS)
        if c != a and first + second <= cutoff
    ]
    closed = len(direct) >= 12 and np.mean(direct) >= 0.9 and len(starts) != n * (n - 1) // 2
    return {
        "every pair within a cutoff is listed": int(closed) * (DECISIVE if returned > 0.2 else HINT),
        "each place has the same number of nearest ones": STRONG * bool(nearest),
    }
