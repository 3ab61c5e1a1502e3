"""Gap against time, and memory against n, on clustered points: `python -m benchmarks.large`.

Each figure is one run of `pcenter solve` in a process of its own, reading included. Linux only.
Other flags are passed on to it, written as `--flag=value`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.processes import descendants, megabytes


def write_towns(path: Path, n: int) -> None:
    """Points scattered normally around 300 towns, which are uniform in a square of side 1,000,000."""
    rng = np.random.default_rng(0)
    points = rng.uniform(0, 1e6, (300, 2))[rng.integers(300, size=n)] + rng.normal(0, 2e4, (n, 2))
    np.savetxt(path, points, "%.1f", ",", header="x,y", comments="")


def write_streets(path: Path, n: int) -> None:
    """A square grid of about n junctions. Each street takes 50 to 150 s, drawn for each direction."""
    nodes = np.arange(round(n**0.5) ** 2).reshape(round(n**0.5), -1)
    starts, ends = np.append(nodes[:, :-1], nodes[:-1]), np.append(nodes[:, 1:], nodes[1:])
    seconds = np.random.default_rng(0).integers(50, 151, 2 * len(starts))
    table = np.column_stack([np.append(starts, ends), np.append(ends, starts), seconds])
    np.savetxt(path, table, "%d", ",", header="from,to,seconds", comments="")


def _megabytes(pid: int) -> float:
    """Of a process and its workers. A page that they share counts once."""
    total = 0.0
    for each in descendants(pid):
        with suppress(OSError, KeyError):  # It has just ended.
            total += megabytes(each)["Pss"]
    return total


def measure(path: Path, problem: str, p: int, seconds: float, flags: list[str]) -> str:
    flags = ["--problem", problem, "-p", str(p), "--time-limit", str(seconds), "--json", *flags]
    began, peak = time.monotonic(), 0.0
    with tempfile.TemporaryFile() as output:
        job = subprocess.Popen([sys.executable, "-m", "pcenter", "solve", path, *flags], stdout=output)
        while job.poll() is None:
            peak = max(peak, _megabytes(job.pid))
            time.sleep(0.5)
        output.seek(0)
        result = json.load(output)
    value, bound = result["value"], result["lower_bound"] or 0
    return (
        f"{path.name} {problem} p={p} limit {seconds:g} s: value {value}, gap {1 - bound / value:.2%}, "
        f"{time.monotonic() - began:.0f} s, {peak:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="maps or networks, in place of generated points")
    parser.add_argument("--sizes", nargs="+", type=int, default=[10_000, 100_000, 1_000_000])
    parser.add_argument("--problems", nargs="+", default=["pcp", "pncp", "pscp"])
    parser.add_argument("--seconds", nargs="+", type=float, default=[10, 30, 60])
    parser.add_argument("-p", type=int, default=10)
    parser.add_argument("--streets", action="store_true", help="a directed grid, in place of points")
    options, flags = parser.parse_known_args()
    name, write = ("streets", write_streets) if options.streets else ("towns", write_towns)
    flags += ["--directed"] * options.streets
    with tempfile.TemporaryDirectory() as folder:
        towns = {} if options.files else {Path(folder) / f"{name}{n}.csv": n for n in options.sizes}
        for path, n in towns.items():
            write(path, n)
        for path, problem, seconds in product(options.files or towns, options.problems, options.seconds):
            print(measure(path, problem, options.p, seconds, flags), flush=True)


if __name__ == "__main__":
    main()
