"""rndkreg: random regular graphs like those of the papers, whose own files were never published."""

import filecmp
from pathlib import Path

from jobs.errors import InputError
from jobs.instances.cache import check_disk
from jobs.instances.graphs import graph_raw
from jobs.instances.limits import ENTRY_BYTES, MAX_EDGES, check_size, in_bytes
from jobs.instances.raw import RawInstance, numbered
from jobs.instances.source import RegularGraph
from kernels.files.atomic import replacing
from kernels.graphs.paths import Graph, diameter_bound
from kernels.model.blocks import row_blocks

_BYTES_PER_EDGE = 12


def rndkreg_raw(name: str, source: RegularGraph) -> RawInstance:
    _check(source.n, source.degree, source.seed)
    check_disk(name, ENTRY_BYTES * source.n**2)
    raw = graph_raw(name, rndkreg(source.n, source.degree, source.seed), numbered(source.n)).as_matrix()
    return raw.noting(
        f"Generated a random {source.degree}-regular graph on {source.n:,} nodes, with lengths 1 to 100; "
        "distances are shortest paths."
    )


def rndkreg(n: int, degree: int, seed: int) -> Graph:
    """A connected graph in which every node has `degree` edges. It is the same on every machine."""
    _check(n, degree, seed)
    from kernels.graphs.regular import regular_graph

    while True:
        graph = Graph(n, *regular_graph(n, degree, seed))
        # Few edges may leave it in pieces, which is usual only for degree 2. Half the nodes cannot.
        if 2 * degree >= n or diameter_bound(graph) < float("inf"):
            return graph
        seed = (seed + 2**32 + 1) % 2**64


def _check(n: int, degree: int, seed: int) -> None:
    least = 2 if n > 2 else 1
    if n < 2:
        raise InputError(f"rndkreg: n must be at least 2, not {n}")
    if not least <= degree < n:
        raise InputError(
            f"rndkreg: on {n} nodes, a connected graph has degree {least} to {n - 1}, not {degree}"
        )
    if n * degree % 2:
        raise InputError(f"rndkreg: no graph has {n} nodes of degree {degree}; one of the two must be even")
    if not 0 <= seed < 2**64:
        raise InputError(f"rndkreg: the seed must be from 0 to 2**64 - 1, not {seed}")
    edges = n * degree // 2
    check_size("rndkreg", n, n, _BYTES_PER_EDGE * edges)
    if edges > MAX_EDGES:
        size = in_bytes(_BYTES_PER_EDGE * edges)
        raise InputError(f"rndkreg: {edges:,} edges need {size}, and are past the limit of {MAX_EDGES:,}")


def write_rndkreg(n: int, degree: int, seed: int, p: int, path: Path | str, force: bool = False) -> None:
    """Write the graph in OR-Library's format. Only with `force` may it replace a file that differs."""
    _check(n, degree, seed)
    if not 1 <= p <= n:
        raise InputError(f"rndkreg: p must be from 1 to n = {n}, not {p}")
    path = Path(path)
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: this is a folder or a stream, not a file")
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as temporary, temporary.open("w", newline="\n") as file:
            _, tails, heads, lengths, _ = rndkreg(n, degree, seed)
            file.write(f"{n} {len(lengths)} {p}\n")
            for block in row_blocks(len(lengths), 3):
                columns = (tails[block] + 1).tolist(), (heads[block] + 1).tolist(), lengths[block].tolist()
                file.writelines(map("{} {} {}\n".format, *columns))
            file.flush()
            if path.exists() and not force and not filecmp.cmp(temporary, path, shallow=False):
                raise InputError(
                    f"{path}: exists, and would be overwritten; choose another name, or add --force"
                )
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None
