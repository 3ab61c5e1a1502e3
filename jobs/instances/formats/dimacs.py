"""DIMACS graphs: `p sp n m` and m arcs `a from to length`, or `p edge n m` and m edges `e i j [length]`."""

import re

from jobs.errors import InputError
from jobs.instances.formats.network import in_edges, read_network
from jobs.instances.limits import check_places
from jobs.instances.raw import RawInstance
from jobs.instances.source import File
from jobs.instances.tables.grid import Grid
from jobs.instances.tables.rows import Row

_PROBLEM_LINE = re.compile(
    r"^[ \t]*p[ \t]+(sp|edges?|col|max|min|asn)[ \t]+(\d{1,18})[ \t]+(\d{1,18})[ \t]*$", re.I | re.M
)


def problem_line(text: str) -> re.Match[str] | None:
    return _PROBLEM_LINE.search(text, 0, 2**20)


def read_dimacs(source: File, text: str, head: re.Match[str]) -> RawInstance:
    path, kind, n, m = source.path, head[1].lower(), int(head[2]), int(head[3])
    if kind in ("max", "min", "asn"):
        raise InputError(f"{path}: `p {kind}` is a flow or assignment problem; lengths are in `p sp` files")
    check_places(path, n)
    first = text.count("\n", 0, head.start()) + 1
    letter, widths = ("a", (4,)) if kind == "sp" else ("e", (3, 4))
    rows: list[Row] = []
    for number, line in enumerate(text[head.end() :].lower().split("\n"), first):
        if not (words := line.split()) or words[0][0] in "c#":
            continue
        if words[0] != letter or len(words) not in widths:
            shape = f"{letter} node node{' length' * (widths[0] - 3)}"
            raise InputError(f"{path}, line {number}: expected `{shape}`, not {line.strip()[:40]!r}")
        for end in words[1:3]:
            if not (end.isdecimal() and len(end) < 19 and 1 <= int(end) <= n):
                raise InputError(f"{path}, line {number}: there is no node {end}; the nodes are 1 to {n}")
        widths = (len(words),)
        rows.append(Row(number, [str(int(words[1])), str(int(words[2])), *(words[3:] or ["1"])]))
    if len(rows) != m:
        cut = "truncated: " if len(rows) < m else ""
        raise InputError(f"{path}: {cut}line {first} announces {m:,} edges, and there are {len(rows):,}")
    grid = Grid(str(path), f"{path.name} (DIMACS)", [Row(first, ["from", "to", "length"]), *rows])
    raw = read_network(grid, source, kind == "sp", map(str, range(1, n + 1)))
    if widths == (3,):
        return in_edges(raw)
    return raw
