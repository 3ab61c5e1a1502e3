"""Time `report` on a campaign of made-up runs, and weigh its page.

python -m benchmarks.report [--cases 120] [--tasks 10000] [--ranks 32] [--sharing none] [--out DIR]
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import get_args

from benchmarks.staged import Stage, staged_case
from jobs.tasks import CaseName, CaseSpec, Settings, Sharing, Task, tasks_of
from kernels.problems import PROBLEMS
from runner.report import PAGE

LIMIT = 60.0
IMPROVEMENTS = 30
PACE = {"weighted": 0.2, "fast": 3.0, "simple": 20.0}
"""The usual seconds to a run's best value."""


def make_cases(count: int, sharing: Sharing) -> list[CaseSpec]:
    settings, problems = Settings(LIMIT, sharing=sharing), list(PROBLEMS)
    names = [CaseName(f"made-up{index // 3 + 1}", 500, 10, problems[index % 3]) for index in range(count)]
    bounds = [100 if index % 4 == 0 else 85 for index in range(count)]
    return [
        staged_case(name, settings, property2=bound, published=101, methods=tuple(PACE))
        for name, bound in zip(names, bounds, strict=True)
    ]


def make_trace(task: Task, rng: random.Random) -> list[tuple[float, int]]:
    needed = PACE[task.method] * rng.lognormvariate(0, 1.5)
    times = sorted(needed * 10 ** -rng.uniform(0, 3) for _ in range(IMPROVEMENTS - 1))
    steps = zip([*times, needed], range(100 + IMPROVEMENTS - 1, 99, -1), strict=True)
    return [(0.0, 200), *((moment, value) for moment, value in steps if moment < LIMIT)]


def make_campaign(folder: Path, cases: list[CaseSpec], tasks: int, ranks: int) -> None:
    seeds = -(-tasks // (len(cases) * len(PACE)))
    stage, rng, specs = Stage(folder, cases, seeds), random.Random(0), {case.key: case for case in cases}
    closed: dict[int, float] = {}
    for task in tasks_of(cases, list(range(seeds))):
        rank = min(range(1, ranks + 1), key=lambda rank: stage.now.get(rank, 0.0))
        now, spec, trace = stage.now.get(rank, 0.0), specs[task.case], make_trace(task, rng)
        left = closed.get(task.case, float("inf")) - now
        if left <= 0:
            stage.now[0] = closed[task.case]
            stage.run(task, "skipped", 0.0, [], rank=0)
        elif left < trace[-1][0]:
            stage.run(task, "stopped", left, [step for step in trace if step[0] < left], rank)
        elif trace[-1][1] == spec.property2:
            stage.run(task, "optimal", trace[-1][0], trace, rank)
            if spec.settings.sharing != "none":
                closed[task.case] = now + trace[-1][0]
        else:
            stage.run(task, "limit", LIMIT, trace, rank)
    stage.finish()


def measure(folder: Path) -> str:
    began = time.monotonic()
    process = subprocess.Popen([sys.executable, "-m", "runner", "report", folder], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("the report failed")
    return (
        f"{time.monotonic() - began:.2f} s, {usage.ru_utime + usage.ru_stime:.2f} s of CPU, "
        f"a page of {(folder / PAGE).stat().st_size / 1e6:.2f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=120)
    parser.add_argument("--tasks", type=int, default=10_000)
    parser.add_argument("--ranks", type=int, default=32)
    parser.add_argument("--sharing", choices=get_args(Sharing), default="none")
    parser.add_argument("--out", type=Path, help="a new folder in which to keep the campaign")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.out or Path(scratch)
        make_campaign(folder, make_cases(options.cases, options.sharing), options.tasks, options.ranks)
        print(f"{options.cases} cases, {options.tasks:,} tasks, {options.ranks} ranks: {measure(folder)}")


if __name__ == "__main__":
    main()
