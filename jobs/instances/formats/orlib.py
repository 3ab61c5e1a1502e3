"""OR-Library's p-median format: `n m p`, then m lines `i j cost`."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances.formats.number_text import NumberText
from jobs.instances.graphs import graph_raw
from jobs.instances.limits import check_size
from jobs.instances.raw import RawInstance, numbered
from kernels.graphs.paths import Graph

# A spreadsheet saves the numbers with commas or semicolons between them, and may quote them.
_FIRST_LINE = re.compile(r"^[^\w\n#.+-]*(\d+)[^\w\n.+-]+(\d+)[^\w\n.+-]+(\d+)[^\w\n]*$", re.MULTILINE)
_MAX_TITLE_LINES = 10


class Parsed(NamedTuple):
    n: int
    p: int
    edges: NDArray[np.float64]
    """(m, 3), as the file gives them."""
    title_lines: int


def first_line(text: str) -> re.Match[str] | None:
    """The `n m p` line, if nothing but a title comes before it."""
    match = _FIRST_LINE.search(text, 0, 2**16)
    title = [line for line in text[: match.start()].split("\n") if re.search(r"\w", line)] if match else []
    is_title = len(title) <= _MAX_TITLE_LINES and all(re.search(r"[^\W\d]{2}|#", line) for line in title)
    return match if is_title else None


def parse_orlib(path: Path | str, text: str) -> Parsed:
    head = first_line(text)
    if not head:
        raise InputError(f"{path}: an OR-Library file starts with three whole numbers: nodes, edges and p")
    n, m, p = map(int, head.groups())
    line = text.count("\n", 0, head.start()) + 1
    if n < 1:
        raise InputError(f"{path}, line {line}: there must be at least one node")
    body = re.sub(r"#.*", "", text[head.end() :]).replace('"', " ")
    for separator in set(",;") & set(head[0]):
        body = body.replace(separator, " ")
    listed = NumberText(path, body, line)
    listed.check_lines(3, "node node length")
    edges = listed.numbers.reshape(-1, 3)
    if len(edges) < m:
        raise InputError(
            f"{path}: truncated: line {line} announces {m:,} edges, and there are {len(edges):,}"
        )
    if len(edges) > m:
        raise listed.error(3 * m, f"more edges than the {m:,} that line {line} announces")
    ends = edges[:, :2]
    for edge, end in np.argwhere((ends < 1) | (ends > n) | (ends % 1 != 0))[:1]:
        raise listed.error(3 * edge, f"there is no node {ends[edge, end]:g}; the nodes are 1 to {n}")
    for edge in np.flatnonzero(edges[:, 2] < 0)[:1]:
        raise listed.error(3 * edge, f"the length {edges[edge, 2]:g} is negative")
    return Parsed(n, p, edges, line - 1 if re.search(r"\w", text[: head.start()]) else 0)


def read_orlib(path: Path, text: str) -> RawInstance:
    n, p, edges, title_lines = parse_orlib(path, text)
    check_size(path, n, n)
    low, high = np.sort(edges[:, :2].astype(np.int64) - 1, axis=1).T
    # Of repeated edges the last counts, as in the published optima. `unique` keeps the first it meets.
    _, from_end = np.unique((low * n + high)[::-1], return_index=True)
    kept = len(edges) - 1 - from_end
    raw = graph_raw(str(path), Graph(n, low[kept], high[kept], edges[kept, 2]), numbered(n)).as_matrix()
    notes = [
        f"Read {path.name} as an OR-Library graph of {n:,} nodes and {len(edges):,} edges, with p = {p}."
    ]
    if title_lines:
        notes.append(f"Skipped the title above line {title_lines + 1}.")
    if repeats := len(edges) - len(kept):
        notes.append(f"Of edges given more than once ({repeats:,} repeats), the last counts.")
    return replace(raw, p=p).noting(*notes)
