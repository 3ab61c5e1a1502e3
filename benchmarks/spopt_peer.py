"""Check that `pcp` agrees with spopt's `PCenter`, and time both from a matrix to a proved optimum.

    python -m venv /tmp/spopt && /tmp/spopt/bin/pip install spopt
    python -m benchmarks.spopt_peer --python /tmp/spopt/bin/python [--orlib 1]

Neither time includes imports or compiling. The exit status is 1 if the two disagree.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import runner

SHAPES = ((40, 15, 4), (25, 40, 5), (100, 30, 6), (150, 40, 8))
"""Clients, sites and p."""


class Trial(NamedTuple):
    name: str
    matrix: np.ndarray
    p: int
    fixed: list[int]


def trials(seed: int, orlib: list[int]) -> Iterator[Trial]:
    rng = np.random.default_rng(seed)
    for clients, sites, p in SHAPES:
        offsets = rng.uniform(0, 100, (clients, 1, 2)) - rng.uniform(0, 100, (sites, 2))
        matrices = {"planar": np.linalg.norm(offsets, axis=2).round(2)}
        if clients <= 40:  # on larger ones with no geometry, CBC takes minutes
            matrices["random"] = rng.integers(1, 1000, (clients, sites))
        for name, matrix in matrices.items():
            yield Trial(name, matrix, p, [])
            yield Trial(name, matrix, p, rng.choice(sites, 2, replace=False).tolist())
    for number in orlib:
        instance = runner.read(f"pmed{number}")
        assert instance.p
        yield Trial(instance.name, instance.distances.by_client, instance.p, [])


def ask_spopt(python: str, trial: Trial) -> dict[str, Any]:
    with tempfile.NamedTemporaryFile(suffix=".npz") as file:
        np.savez(file.name, matrix=trial.matrix, p=trial.p, fixed=trial.fixed)
        command = [python, "-P", str(Path(__file__).with_name("spopt_model.py")), file.name]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def compare(python: str, trial: Trial) -> bool:
    name, matrix, p, fixed = trial
    began = time.perf_counter()
    ours = runner.solve(matrix, p, "pcp", fixed=fixed, time_limit=600)
    seconds = time.perf_counter() - began
    theirs = ask_spopt(python, trial)
    worth = [
        matrix.take(np.array(centers), axis=1).min(axis=1).max()
        for centers in (ours.centers, theirs["centers"])
    ]
    agree = bool(ours.proof) and all(
        math.isclose(ours.value, value, rel_tol=1e-6) for value in (theirs["value"], *worth)
    )
    cells = (name, "{} x {}".format(*matrix.shape), p, len(fixed), ours.value, f"{theirs['value']:g}")
    times = (f"{seconds:.3f}", f"{theirs['seconds']:.2f}", "yes" if agree else "NO")
    print("|", " | ".join(map(str, (*cells, *times))), "|", flush=True)
    return agree


def main() -> int:
    parser = argparse.ArgumentParser(description="Compare pcp with spopt's PCenter.")
    parser.add_argument("--python", default=sys.executable, help="an interpreter that has spopt")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--orlib", type=int, nargs="*", default=[], metavar="N", help="add these pmed files")
    options = parser.parse_args()
    runner.solve(np.arange(12).reshape(3, 4) % 5, 2, "pcp")
    print("| matrix | clients x sites | p | fixed | pcenter | spopt | pcenter s | spopt s | agree |")
    print("| --- " * 9 + "|")
    agreed = [compare(options.python, trial) for trial in trials(options.seed, options.orlib)]
    return 0 if all(agreed) else 1


if __name__ == "__main__":
    sys.exit(main())
