"""Solve pmed1-40 as one problem: what is proved in the time, and whether seeds of the search agree.

A seed stops early at the value that the solve found.
"""

import argparse

import runner
from benchmarks.search import race
from jobs.config.values import parse_numbers
from jobs.instances import make_case


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", help="such as neighbour, closest(alpha=3) or pncp(backups=2)")
    parser.add_argument("--instances", type=parse_numbers, default="1-40")
    parser.add_argument("--seconds", type=float, default=60, help="for each proof")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--seed-seconds", type=float, default=5)
    options = parser.parse_args()
    print(f"{'case':<8}{'p':>5}{'value':>7}{'bound':>7}{'published':>11}{'seconds':>9}{'seeds at best':>15}")
    proved = agreed = 0
    seconds = 0.0
    for number in options.instances:
        instance = runner.read(f"pmed{number}")
        result = runner.solve(
            instance, None, options.problem, time_limit=options.seconds, workers=options.workers
        )
        case, bound = make_case(instance, result.problem, result.p), int(result.lower_bound or 0)
        values = [
            race(case, int(result.value), options.seed_seconds, seed).value for seed in range(options.seeds)
        ]
        best = min([result.value, *values])
        proved, seconds = proved + bool(result.proof), seconds + result.time
        agreed += len(set(values)) == 1
        print(
            f"{instance.name:<8}{result.p:>5}{best:>7}{bound:>7}{result.published or '':>11}"
            f"{result.time:>9.2f}{values.count(int(best)):>15}",
            flush=True,
        )
    print(f"Of {len(options.instances)}: {proved} proved, {seconds:.1f} s in all; seeds agree in {agreed}.")


if __name__ == "__main__":
    main()
