"""Time the `weighted` search to the published values, on one core. A miss counts as the cap.

`scaling` shows the cost of a step.
"""

import argparse
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

from benchmarks.search_scaling import scaling_report
from benchmarks.search_suites import SUITES, Trial
from jobs.errors import InputError
from kernels.model import Case
from kernels.model.objective import evaluate, property2_bound
from kernels.search import new_search, warm_up

_SLICE = 0.02
_REFERENCE_SEED = 10**6


class Run(NamedTuple):
    value: int
    seconds: float
    steps: int


def race(case: Case, target: int, cap: float, seed: int) -> Run:
    """Run a search until it reaches the target or the cap has passed."""
    warm_up(case.problem, "weighted")
    search = new_search(case, "weighted", seed)
    while not (best := search.best) or (best.value > target and search.elapsed < cap):
        search.run(_SLICE, goal=target)
    if evaluate(case, best.centers) != best:
        raise AssertionError(f"the search reported a wrong value: {best}")
    return Run(best.value, min(search.elapsed, cap), search.iterations)


def _target(trial: Trial, cap: float) -> int:
    if trial.target is not None:
        return trial.target
    return race(
        trial.case, property2_bound(trial.case.problem, trial.case.distances), cap, _REFERENCE_SEED
    ).value


def _cells(hits: int, runs: int, seconds: float, steps: float) -> str:
    return f"{f'{hits}/{runs}':>11}{seconds:>10.4f}{steps:>11.0f}{steps / seconds:>10.0f}"


def suite_report(trials: Iterator[Trial], cap: float, seeds: range) -> Iterator[str]:
    """A line per case, with means over the seeds, then their sums."""
    yield f"{'case':<27}{'target':>8}{'hits':>11}{'seconds':>10}{'steps':>11}{'steps/s':>10}"
    rows, missed = [], set()
    for trial in trials:
        target = _target(trial, cap)
        runs = {seed: race(trial.case, target, cap, seed) for seed in seeds}
        misses = {seed for seed, run in runs.items() if run.value > target or run.seconds >= cap}
        missed |= misses
        _, seconds, steps = map(fmean, zip(*runs.values(), strict=True))
        rows.append((len(runs) - len(misses), len(runs), seconds, steps))
        name = f"{trial.name} n={trial.case.distances.clients} p={trial.case.p}"
        yield f"{name:<27}{target:>8}{_cells(*rows[-1])}"
    yield f"{f'sum over {len(rows)} cases':<35}{_cells(*map(sum, zip(*rows, strict=True)))}"
    yield f"{len(seeds) - len(missed)} of {len(seeds)} seeds reached every target within {cap:g} s"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suite", choices=[*SUITES, "scaling"])
    parser.add_argument("--seeds", type=int, default=10, help="runs a case (default: 10)")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--cap", type=float, help="seconds a run (default: the suite's own)")
    options = parser.parse_args(arguments)
    if options.seeds < 1 or options.first_seed < 0:
        parser.error("--seeds must be at least 1, and --first-seed at least 0")
    if options.suite == "scaling":
        report = scaling_report(options.cap or 1.0)
    else:
        suite, seeds = SUITES[options.suite], range(options.first_seed, options.first_seed + options.seeds)
        report = suite_report(suite.trials(), options.cap or suite.cap, seeds)
    try:
        for line in report:
            print(line, flush=True)
    except InputError as error:
        parser.error(str(error))


if __name__ == "__main__":
    main()
