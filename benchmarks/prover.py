"""Time the prover on one core, after a short search for an incumbent, and check every certificate.

Times are processor seconds. `brute-force` compares the prover with enumeration on small random cases.
"""

import argparse
import mmap
import time
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path

from benchmarks.search_suites import SUITES, Trial
from kernels.certificates.certificate import Certificate
from kernels.checker import check
from kernels.model import Case, Solution
from kernels.model.objective import evaluate, property2_bound
from kernels.problems import PROBLEMS
from kernels.prover import prove, warm_up
from kernels.search import new_search


def _private_megabytes() -> int:
    """Resident memory that is not a mapped file. Known on Linux only."""
    pages = Path("/proc/self/statm")
    if not pages.exists():
        return 0
    resident, shared = map(int, pages.read_text().split()[1:3])
    return (resident - shared) * mmap.PAGESIZE // 2**20


class Timed:
    """An exchange that stops at a time limit, and notes the longest wait for a poll and the most memory."""

    def __init__(self, case: Case, incumbent: Solution, seconds: float) -> None:
        self.case, self.incumbent = case, incumbent
        self.certificate: Certificate | None = None
        self.began = self._last_poll = time.process_time()
        self.longest_wait, self.megabytes, self._seconds = 0.0, 0, seconds

    def poll(self) -> bool:
        previous, self._last_poll = self._last_poll, time.process_time()
        self.longest_wait = max(self.longest_wait, self._last_poll - previous)
        self.megabytes = max(self.megabytes, _private_megabytes())
        return self._last_poll - self.began < self._seconds

    def found(self, centers: tuple[int, ...]) -> None:
        self.incumbent = evaluate(self.case, centers)

    def bounded(self, certificate: Certificate) -> None:
        self.certificate = certificate


def _incumbent(trial: Trial, seconds: float) -> Solution:
    search = new_search(trial.case, "weighted", 0)
    search.run(0.0, max_iterations=0)
    search.run(seconds, goal=property2_bound(trial.case.problem, trial.case.distances))
    assert search.best is not None
    return search.best


def time_proofs(trials: Iterable[Trial], search_seconds: float, cap: float) -> None:
    print(
        "case                        value      bound  proof s  check s  wait ms  memory MB   nodes  proof kB"
    )
    total, closed, count = 0.0, 0, 0
    for trial in trials:
        case = trial.case
        warm_up(PROBLEMS["pcp"])
        warm_up(case.problem)
        bound = property2_bound(case.problem, case.distances)
        exchange = Timed(case, _incumbent(trial, search_seconds), cap)
        prove(case, bound, exchange)
        seconds, nodes, size = time.process_time() - exchange.began, 0, 0
        if certificate := exchange.certificate:
            check(case, certificate)
            bound, nodes = certificate.lower_bound, len(certificate.node_branches)
            size = sum(array.nbytes for array in certificate.to_arrays().values())
        checking = time.process_time() - exchange.began - seconds
        total, closed, count = total + seconds, closed + (bound == exchange.incumbent.value), count + 1
        name = f"{case.problem.name} {trial.name} p={case.p}"
        print(
            f"{name:22} {exchange.incumbent.value:10} {bound:10} {seconds:8.2f} {checking:8.2f} "
            f"{1000 * exchange.longest_wait:8.0f} {exchange.megabytes:10} {nodes:7} {size // 1000:9}",
            flush=True,
        )
    print(f"{closed} of {count} closed, {total:.1f} s in the prover")


def brute_force(count: int) -> None:
    tests = import_module("tests.kernels.proving")
    for problem in PROBLEMS:
        branched = sum(tests.agrees(tests.small_case(problem, seed)) == "tree" for seed in range(count))
        print(f"{problem}: {count} cases agree at the optimum and one unit below; {branched} proofs branched")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", choices=[*SUITES, "brute-force"])
    parser.add_argument("--only", nargs="+", default=[], help="instance names or values of p")
    parser.add_argument("--search", type=float, default=0.3, help="seconds of search before each proof")
    parser.add_argument("--cap", type=float, default=60, help="seconds a proof")
    parser.add_argument("--count", type=int, default=3000, help="cases of each problem for brute-force")
    options = parser.parse_args()
    if "brute-force" in options.suites:
        brute_force(options.count)
        return
    trials = (trial for suite in options.suites for trial in SUITES[suite].trials())
    chosen = (
        trial for trial in trials if not options.only or {trial.name, str(trial.case.p)} & {*options.only}
    )
    time_proofs(chosen, options.search, options.cap)


if __name__ == "__main__":
    main()
