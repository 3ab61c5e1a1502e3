"""What sharing the incumbent gains: `python -m benchmarks.teams [INSTANCE:PROBLEM:P ...]`.

It gives the mean time until a team of searches is within a margin of a case's best known value. The members
take turns on one core, each with a processor clock of its own, so a time is what a core for each would give.
A miss counts as the cap.
"""

import argparse
import time
from collections.abc import Sequence
from decimal import Decimal
from statistics import fmean, geometric_mean, stdev

from benchmarks.records import read_records
from jobs.instances import load, make_case
from jobs.instances.source import TspLibrary
from jobs.reference.published import published_value
from kernels.model import Case, Solution
from kernels.search import new_search, warm_up
from runner.tasks.searching import SLICE_SECONDS, checked_best

_CASES = (
    "pcb3038:pcp:40",
    "pcb3038:pcp:100",
    "pcb3038:pncp:50",
    "pcb3038:pncp:100",
    "u1817:pscp:100",
    "pcb3038:pscp:150",
)


def seconds_to_target(case: Case, target: int, seeds: Sequence[int], sharing: bool, cap: float) -> float:
    """The member whose clock is furthest behind runs next. It sees what was found before its own time."""
    team = [new_search(case, "weighted", seed) for seed in seeds]
    clocks, end = [0.0] * len(team), cap
    found: list[tuple[float, Solution]] = []
    while (now := min(clocks)) < end:
        search = team[member := clocks.index(now)]
        if sharing and (known := [solution for moment, solution in found if moment <= now]):
            search.offer(min(known))
        began = time.process_time()
        has_improved = search.run(SLICE_SECONDS, goal=target)
        clocks[member] += time.process_time() - began
        if has_improved and search.best:
            found.append((clocks[member], search.best))
            if search.best.value <= target:
                checked_best(search)
                end = min(end, clocks[member])
    return end


def _case_and_best_known(name: str) -> tuple[Case, int]:
    map_name, problem, p = name.split(":")
    instance = load(TspLibrary(map_name, decimals=2))
    case = make_case(instance, problem, int(p))
    published = published_value(map_name, case.distances.clients, case.p, problem)
    value = published or Decimal(read_records()[map_name, problem, case.p]["value"])
    return case, int(value.scaleb(instance.decimals))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=_CASES, metavar="INSTANCE:PROBLEM:P")
    parser.add_argument("--sizes", type=int, nargs="+", default=[1, 4, 16], help="searches in a team")
    parser.add_argument("--runs", type=int, default=20, help="of each team on each case (default: 20)")
    parser.add_argument("--margin", type=float, default=0.5, help="in percent (default: 0.5)")
    parser.add_argument("--cap", type=float, default=10, help="seconds a run (default: 10)")
    options = parser.parse_args()
    if options.runs < 2 or min(options.sizes) < 1:
        parser.error("a team has at least 1 search, and needs at least 2 runs")
    gains: dict[int, list[float]] = {size: [] for size in options.sizes if size > 1}
    for name in options.cases:
        case, best_known = _case_and_best_known(name)
        target = int(best_known * (1 + options.margin / 100))
        warm_up(case.problem, "weighted")
        for size in options.sizes:
            teams, means = [range(run * size, (run + 1) * size) for run in range(options.runs)], []
            for sharing in (False, True) if size > 1 else (False,):
                times = [seconds_to_target(case, target, seeds, sharing, options.cap) for seeds in teams]
                means.append(fmean(times))
                team = f"{name:<18}{size:>3} {'sharing' if sharing else 'independent':<12}"
                error, misses = stdev(times) / len(times) ** 0.5, times.count(options.cap)
                print(f"{team}{means[-1]:7.3f} s, standard error {error:.3f}, {misses} misses", flush=True)
            if size > 1:
                gains[size].append(means[0] / means[1])
    for size, ratios in gains.items():
        print(f"Teams of {size}: sharing is {geometric_mean(ratios):.2f} times as fast (geometric mean)")


if __name__ == "__main__":
    main()
