"""Compare runs on the TSPLIB maps with the best `pncp` and `pscp` values that this program has found.

`records.csv` holds those values, with two decimals, and their centers. They are not proved optimal, and
are compared with nothing published. With `--keep`, a run that does better takes a record's place.
"""

import argparse
import csv
import json
import time
from decimal import Decimal
from itertools import product
from pathlib import Path
from statistics import fmean

from jobs.instances import load, make_case
from jobs.instances.source import TspLibrary
from kernels.model import Case, Solution
from kernels.model.objective import evaluate, property2_bound
from kernels.search import new_search, warm_up

RECORDS = Path(__file__).with_name("records.csv")
INSTANCES, PROBLEMS, CENTERS = ("u1060", "rl1323", "u1817", "pcb3038"), ("pncp", "pscp"), (10, 50, 100, 150)
_COLUMNS = ("instance", "problem", "p", "value", "centers")


def read_records() -> dict[tuple[str, str, int], dict[str, str]]:
    rows = csv.DictReader(RECORDS.read_text(encoding="utf-8").splitlines())
    return {(row["instance"], row["problem"], int(row["p"])): row for row in rows}


def _keep(name: str, case: Case, solution: Solution) -> None:
    records, key = read_records(), (name, case.problem.name, case.p)
    cells = *key, Decimal(solution.value).scaleb(-2), json.dumps([site + 1 for site in solution.centers])
    records[key] = dict(zip(_COLUMNS, map(str, cells), strict=True))
    with RECORDS.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, _COLUMNS, lineterminator="\n")
        writer.writeheader()
        writer.writerows(records[key] for key in sorted(records))


def _run(case: Case, seed: int, seconds: float) -> Solution:
    warm_up(case.problem, "weighted")
    bound, search = property2_bound(case.problem, case.distances), new_search(case, "weighted", seed)
    end = time.process_time() + seconds - search.elapsed
    while search.best is None or (search.best.value > bound and time.process_time() < end):
        search.run(0.02)
    if evaluate(case, search.best.centers) != search.best:
        raise AssertionError(f"the search reported a wrong value: {search.best}")
    return search.best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", nargs="+", choices=INSTANCES, default=INSTANCES)
    parser.add_argument("--problems", nargs="+", choices=PROBLEMS, default=PROBLEMS)
    parser.add_argument("--seconds", type=float, default=10, help="processor seconds a run (default: 10)")
    parser.add_argument("--seeds", type=int, default=10, help="runs a case (default: 10)")
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--keep", action="store_true", help="store the runs that beat a record")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    print(f"{'case':<22}{'record':>10}{'best':>10}{'mean':>10}{'mean gap':>10}")
    for name, problem, p in product(options.instances, options.problems, CENTERS):
        case = make_case(load(TspLibrary(name, decimals=2)), problem, p)
        runs = [_run(case, seed, options.seconds) for seed in seeds]
        best, mean, row = min(runs), fmean(run.value for run in runs), read_records().get((name, problem, p))
        record = int(Decimal(row["value"]).scaleb(2)) if row else best.value
        values = "".join(f"{value / 100:>10.2f}" for value in (record, best.value, mean))
        print(f"{f'{name} {problem} p={p}':<22}{values}{mean / record - 1:>10.2%}", flush=True)
        if options.keep and (not row or best.value < record):
            _keep(name, case, best)


if __name__ == "__main__":
    main()
