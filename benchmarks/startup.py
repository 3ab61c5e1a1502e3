"""Time whole processes, as a user waits for them.

    python -m benchmarks.startup [--repeats 7] [--cold]

`--cold` also times the first `solve` of each problem, with an empty cache. That takes some minutes.
"""

import argparse
import os
import resource
import statistics
import subprocess
import tempfile
import time

from benchmarks.processes import campaign_command
from kernels.problems import PROBLEMS

TO_TARGET = "solve pmed1 --proof property2 --target published"
WARM = (
    "--help",
    "solve --help",
    TO_TARGET,
    "solve pmed1",
    "solve examples/villages.csv --sites examples/stations.csv -p 4",
)


def seconds(command: str, **variables: str) -> tuple[float, float]:
    """Wall and processor time."""
    began, spent = time.perf_counter(), _children_seconds()
    subprocess.run(
        campaign_command(0, *command.split()), env=os.environ | variables, check=True, stdout=subprocess.PIPE
    )
    return time.perf_counter() - began, _children_seconds() - spent


def _children_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def show(command: str, cache: str, timings: list[tuple[float, float]]) -> None:
    wall, processor = map(statistics.median, zip(*timings, strict=True))
    print(f"| `{command}` | {cache} | {wall:.2f} | {processor:.2f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time whole processes.")
    parser.add_argument("--repeats", type=int, default=7)
    parser.add_argument("--cold", action="store_true")
    options = parser.parse_args()
    print("| command | cache | median wall s | median CPU s |\n| --- | --- | --- | --- |")
    for command in WARM:
        seconds(command)
        show(command, "warm", [seconds(command) for _ in range(options.repeats)])
    for problem in PROBLEMS if options.cold else ():
        with tempfile.TemporaryDirectory() as cache:
            for command, state in ((TO_TARGET, "empty"), ("solve pmed1", "search only")):
                full = f"{command} --problem {problem}"
                show(full, state, [seconds(full, PCENTER_CACHE=cache)])


if __name__ == "__main__":
    main()
