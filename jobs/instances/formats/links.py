"""Tables with two IDs and a distance in each row: origin-destination pairs, and the edges of a network."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.arrays import matrix_raw
from jobs.instances.limits import check_places, check_size
from jobs.instances.raw import Indices, RawInstance
from jobs.instances.source import File
from jobs.instances.tables.flags import warn_of_unused
from jobs.instances.tables.grid import near_twins
from jobs.instances.tables.networks import lengths_both_ways, network_raw, pairs_evidence
from jobs.instances.tables.no_route import mark_no_route, mark_zeros
from jobs.instances.tables.numbers import Numbers
from jobs.instances.tables.readings import USUAL, Findings, Reading, choose
from jobs.instances.tables.records import Records
from jobs.instances.tables.roles import kind_of_link
from jobs.instances.tables.units import unit_in
from kernels.graphs.paths import Graph

_DIRECTED = "`directed` (--directed or --no-directed)"


class _Links(NamedTuple):
    records: Records
    ids: tuple[str, ...]
    """Of both ends, in the order of the file."""
    starts: NDArray[Any]
    ends: NDArray[Any]
    lengths: NDArray[np.float64]

    def keys(self, directed: bool) -> Indices:
        """A number for each link's two ends."""
        first, second = (self.starts, self.ends) if directed else np.sort([self.starts, self.ends], axis=0)
        return first.astype(np.intp) * len(self.ids) + second

    def shortest(self, directed: bool) -> Indices:
        """The rows that are the shortest between their two ends."""
        order = self.lengths.argsort(kind="stable")
        return order[np.unique(self.keys(directed)[order], return_index=True)[1]]

    def refuse_conflict(self, rows: Indices, directed: bool, advice: str) -> None:
        """Raise if two of these rows join the same ends at different distances."""
        keys = self.keys(directed)
        rows = rows[keys[rows].argsort(kind="stable")]
        before, after = rows[:-1], rows[1:]
        for at in np.flatnonzero(
            (keys[before] == keys[after]) & (self.lengths[before] != self.lengths[after])
        )[:1]:
            grid, (earlier, later) = self.records.grid, sorted((before[at], after[at]))
            raise grid.error(
                grid.rows[later],
                self.records.columns["distance"],
                f"{self.ids[self.starts[later]]!r} to {self.ids[self.ends[later]]!r} is "
                f"{self.lengths[later]:.12g}, but row {grid.rows[earlier].number} has "
                f"{self.lengths[earlier]:.12g}; {advice}",
            )


def read_links(records: Records, source: File, findings: Findings) -> RawInstance:
    grid = records.grid
    ids, codes = grid.coded_ids([records.columns["from"], records.columns["to"]])
    tails, heads = codes.T
    if twins := near_twins(ids):
        findings.warnings.append(
            "Took {!r} and {!r} as different places. If they are one, spell them alike.".format(*twins)
        )
    unit = unit_in(records.heading("distance"))
    if source.format != "pairs" and (both := lengths_both_ways(records, source, findings, unit)) is not None:
        twice = records._replace(grid=replace(grid, rows=[*grid.rows] * 2))
        links = _Links(twice, ids, np.append(tails, heads), np.append(heads, tails), both.T.ravel())
        return replace(_edges(links, replace(source, directed=True), findings), unit=unit)
    numbers = Numbers(grid, [records.columns["distance"]], source, findings, unit)
    # Origin 3 need not be destination 3.
    same_place = (tails == heads) & ((numbers.values[:, 0] == 0) | (not all(map(str.isdigit, ids))))
    links = _Links(
        records, ids, tails, heads, mark_no_route(numbers, source, findings, same_place[:, None])[:, 0]
    )
    kind = source.format or _kind(links, findings)
    if kind == "edges" and source.directed is None:
        warn_of_unused(records, ("oneway",), findings)
    raw = replace((_edges if kind == "edges" else _pairs)(links, source, findings), unit=numbers.unit)
    if not source.format and kind_of_link(records.heading("from")) == "either":
        other = "edges" if kind == "pairs" else "pairs"
        raw = raw.noting(f"If the rows are {other} instead, set `format` (--format {other}).")
    return raw


def _kind(links: _Links, findings: Findings) -> str:
    """By the headings. Where these could be either, pairs are what a network would not look like."""
    if (kind := kind_of_link(links.records.heading("from"))) != "either":
        return kind
    if np.any((links.starts == links.ends) & (links.lengths == 0)):
        return "pairs"
    n, count = len(links.ids), 1 + np.count_nonzero(np.diff(np.sort(links.keys(True))))
    fewer, more = sorted(np.count_nonzero(np.bincount(nodes)) for nodes in (links.starts, links.ends))
    two_sides, every_pair = fewer + more == n, more == n and count >= fewer * (n - 1)
    if two_sides and count < n - 1:
        raise InputError(
            f"{links.records.grid.origin}: as edges, the rows make a disconnected graph; if they are "
            "origin-destination pairs, say so with `format` (--format pairs)"
        )
    if fewer > 1 and (two_sides or every_pair):
        return "pairs"
    evidence = pairs_evidence(links.starts, links.ends, links.lengths)
    readings = [
        Reading("edges", "edges, to be completed by shortest paths", "--format edges", {"": USUAL}),
        Reading("pairs", "origin-destination pairs", "--format pairs", evidence),
    ]
    return choose(links.records.grid.origin, "the rows", readings, findings)


def _edges(links: _Links, source: File, findings: Findings) -> RawInstance:
    grid, n, directed = links.records.grid, len(links.ids), source.directed
    check_places(grid.origin, n)
    if directed is None:
        links.refuse_conflict(links.shortest(True), False, f"say whether edges are one-way with {_DIRECTED}")
    kept = links.shortest(bool(directed))
    kept = kept[np.isfinite(links.lengths[kept])]
    repeats = np.isfinite(links.lengths).sum() - len(kept)
    graph = Graph(n, links.starts[kept], links.ends[kept], links.lengths[kept], bool(directed))
    return network_raw(grid.origin, graph, links.ids, source, findings).noting(
        f"Read {grid.title} as {len(kept):,} {'one' if directed else 'two'}-way edges between {n:,} nodes: "
        f"{links.records.described()}.",
        "Distances are shortest paths.",
        *([f"Of edges given more than once ({repeats:,} repeats), the shortest counts."] if repeats else []),
    )


def _pairs(links: _Links, source: File, findings: Findings) -> RawInstance:
    grid, n, directed = links.records.grid, len(links.ids), source.directed
    if source.leave_out:
        raise InputError(f"{grid.origin}: `leave_out` does not apply to origin-destination pairs")
    both_ways = directed is False
    apart = links.starts != links.ends
    if (
        directed is None
        and n > 2
        and apart.sum() == n * (n - 1) // 2 == len(np.unique(links.keys(False)[apart]))
    ):
        raise InputError(
            f"{grid.origin}: each two places are listed one way only; say with {_DIRECTED} whether "
            "the way back is unreachable or the same"
        )
    clients, sites = (np.arange(n) if both_ways else _in_order(nodes) for nodes in (links.starts, links.ends))
    check_size(grid.origin, len(clients), len(sites), 8 * len(clients) * len(sites))
    row, column = np.empty((2, n), np.int32)
    row[clients], column[sites] = np.arange(len(clients)), np.arange(len(sites))
    matrix = np.full((len(clients), len(sites)), np.inf)
    matrix[row[links.starts], column[links.ends]] = links.lengths
    if both_ways:
        matrix[row[links.ends], column[links.starts]] = links.lengths
    if (matrix[row[links.starts], column[links.ends]] != links.lengths).any():
        links.refuse_conflict(np.arange(len(links.lengths)), not both_ways, "keep one of them")
    notes = [
        f"Read {grid.title} as {len(links.lengths):,} origin-destination pairs: {links.records.described()}."
    ]
    unlisted = np.setdiff1d(np.intersect1d(clients, sites), links.starts[~apart])
    if len(unlisted) and _same_places(links, one_set=len(clients) == len(sites) == n):
        matrix[row[unlisted], column[unlisted]] = 0
        notes.append("A place is at distance 0 from itself where the table does not say.")
    mark_zeros(grid.origin, matrix, np.equal.outer(clients, sites), source, findings)
    if absent := np.isinf(matrix).sum():
        notes.append(f"Pairs that are absent ({absent:,}) are unreachable.")
    client_ids, site_ids = (tuple(links.ids[node] for node in nodes) for nodes in (clients, sites))
    return matrix_raw(grid.origin, matrix, client_ids, site_ids, *notes)


def _in_order(nodes: Indices) -> Indices:
    """Each once, in the order of the file."""
    first = np.full(nodes.max() + 1, len(nodes))
    np.minimum.at(first, nodes, np.arange(len(nodes)))
    return nodes[np.sort(first[first < len(nodes)])]


def _same_places(links: _Links, one_set: bool) -> bool:
    """Whether an origin and a destination with one ID are one place. GIS tools number each from 1."""
    if not all(label.isdigit() for label in links.ids):
        return True
    to_itself = links.lengths[links.starts == links.ends]
    return one_set and not to_itself.any()
