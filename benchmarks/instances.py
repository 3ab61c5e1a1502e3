"""How long instances take to build and to load from the cache, and the memory that this needs.

    python -m benchmarks.instances            seconds: OR-Library, rndkreg n = 2,500, tables
    python -m benchmarks.instances --large    minutes: n = 25,000, with 2.5 GB of memory and of disk

Each figure is from a new process and an empty cache, so imports and compiling are included.
"""

import argparse
import os
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from jobs.instances.data_folder import ORLIB_NUMBERS, orlib_path
from jobs.instances.source import File, OrLibrary, RegularGraph, Source


def private_megabytes() -> float:
    """Resident memory that no file backs, so without the mapped matrix. Linux only."""
    status = Path("/proc/self/status").read_text()
    return int(status.partition("RssAnon:")[2].split()[0]) / 1000


def timed_load(sources: list[Source], cache: str) -> tuple[float, float, float]:
    """Wall seconds, CPU seconds and the most private memory seen."""
    os.environ["PCENTER_CACHE"] = cache
    peak, done = [0.0], threading.Event()

    def watch() -> None:
        while not done.wait(0.02):
            peak.append(private_megabytes())

    threading.Thread(target=watch, daemon=True).start()
    wall, cpu = time.perf_counter(), time.process_time()
    from jobs.instances import load

    for source in sources:
        load(source)
    done.set()
    return time.perf_counter() - wall, time.process_time() - cpu, max(*peak, private_megabytes())


def points_file(folder: Path, count: int) -> File:
    path = folder / f"points{count}.csv"
    points = np.random.default_rng(0).uniform(40, 50, (count, 2))
    np.savetxt(path, points, "%.5f", ",", header="lat,lon", comments="")
    return File(path)


def usual(folder: Path) -> Iterator[tuple[str, list[Source]]]:
    if orlib_path(1).exists():
        yield "pmed1-40", [OrLibrary(number) for number in ORLIB_NUMBERS]
    yield "rndkreg n=2,500 degree 250", [RegularGraph(2500, 250, 1)]
    yield "rndkreg n=1,000 degree 800", [RegularGraph(1000, 800, 1)]
    yield "2,500 points", [points_file(folder, 2500)]
    lengths = np.random.default_rng(0).uniform(0, 100, (3000, 3000))
    np.savetxt(folder / "matrix.csv", lengths, "%.2f", ",")
    yield "CSV matrix 3,000 x 3,000", [File(folder / "matrix.csv")]
    square = lengths[:2000, :2000]
    pairs = (f"c{row},s{column},{length:.2f}\n" for (row, column), length in np.ndenumerate(square))
    (folder / "pairs.csv").write_text("origin,destination,distance\n" + "".join(pairs))
    yield "4,000,000 pairs", [File(folder / "pairs.csv")]


def large(folder: Path) -> Iterator[tuple[str, list[Source]]]:
    yield "rndkreg n=25,000 degree 250", [RegularGraph(25000, 250, 1)]
    yield "rndkreg n=25,000 degree 2,500", [RegularGraph(25000, 2500, 1)]
    yield "25,000 points", [points_file(folder, 25000)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--large", action="store_true")
    instances = large if parser.parse_args().large else usual
    print(f"{'instance':32}{'build s':>9}{'CPU s':>9}{'private MB':>12}{'cached s':>10}{'private MB':>12}")
    pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        for title, sources in instances(Path(folder)):
            with tempfile.TemporaryDirectory() as cache:
                wall, cpu, memory = pool.submit(timed_load, sources, cache).result()
                again, _, kept = pool.submit(timed_load, sources, cache).result()
            print(f"{title:32}{wall:9.2f}{cpu:9.2f}{memory:12.0f}{again:10.3f}{kept:12.0f}", flush=True)


if __name__ == "__main__":
    main()
