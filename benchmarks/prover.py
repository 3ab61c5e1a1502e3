"""Time the prover on one core, after a short search for an incumbent, and check every certificate.

Times are processor seconds. `brute-force` compares the prover with enumeration on small random cases.
"""

import argparse
import mmap
import time
from collections.abc import Iterable
from pathlib import Path
from unittest.mock import patch

from benchmarks.search_suites import SUITES, Trial
from benchmarks.small_cases import compare, knotty_case, optimum
from kernels.certificates.certificate import Certificate
from kernels.certificates.frontier import Frontier
from kernels.certificates.piece import ROOT, Piece
from kernels.checker import check, check_piece
from kernels.model import Case, Solution
from kernels.model.objective import evaluate, property2_bound
from kernels.problems import PROBLEMS, problem_named
from kernels.prover import Subtree, new_prover, warm_up
from kernels.search import new_search


def _private_megabytes() -> int:
    """Resident memory that is not a mapped file. Known on Linux only."""
    pages = Path("/proc/self/statm")
    if not pages.exists():
        return 0
    resident, shared = map(int, pages.read_text().split()[1:3])
    return (resident - shared) * mmap.PAGESIZE // 2**20


class Timed:
    """An exchange and a team of one, which stops at a time limit and checks each proof off the clock."""

    def __init__(self, case: Case, incumbent: Solution, seconds: float) -> None:
        self.case, self.incumbent = case, incumbent
        self.frontier, self.lower_bound = (
            Frontier(),
            property2_bound(case.problem, case.distances, case.weights),
        )
        self.checking, self.nodes, self.size = 0.0, 0, 0
        self.began = self._last_poll = time.process_time()
        self.longest_wait, self.megabytes, self._seconds = 0.0, 0, seconds

    def poll(self) -> bool:
        previous, self._last_poll = self._last_poll, time.process_time()
        self.longest_wait = max(self.longest_wait, self._last_poll - previous)
        self.megabytes = max(self.megabytes, _private_megabytes())
        return self._last_poll - self.began - self.checking < self._seconds

    def found(self, centers: tuple[int, ...]) -> None:
        self.incumbent = evaluate(self.case, centers)

    def bounded(self, certificate: Certificate) -> None:
        self._check(certificate)
        self.lower_bound = certificate.lower_bound

    def idle(self) -> int:
        return 0

    def give(self, subtree: Subtree) -> None:
        raise AssertionError("no worker is idle")

    def store(self, piece: Piece) -> None:
        self._check(piece)
        self.frontier.add(piece.summary)
        self.lower_bound = self.frontier.lower_bound or self.lower_bound

    def _check(self, proof: Certificate | Piece) -> None:
        began, arrays = time.process_time(), proof.to_arrays()
        if isinstance(proof, Piece):
            check_piece(self.case, proof)
        else:
            check(self.case, proof)
        self.nodes += len(arrays["node_branches"])
        self.size += sum(array.nbytes for array in arrays.values())
        seconds = time.process_time() - began
        self.checking, self._last_poll = self.checking + seconds, self._last_poll + seconds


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
        warm_up(problem_named("pcp"), case.problem)
        exchange = Timed(case, _incumbent(trial, search_seconds), cap)
        new_prover(case).run([Subtree(ROOT)], exchange, exchange, exchange.lower_bound)
        bound, checking, nodes, size = exchange.lower_bound, exchange.checking, exchange.nodes, exchange.size
        seconds = time.process_time() - exchange.began - checking
        total, closed, count = total + seconds, closed + (bound == exchange.incumbent.value), count + 1
        name = f"{case.problem.name} {trial.name} p={case.p}"
        print(
            f"{name:22} {exchange.incumbent.value:10} {bound:10} {seconds:8.2f} {checking:8.2f} "
            f"{1000 * exchange.longest_wait:8.0f} {exchange.megabytes:10} {nodes:7} {size // 1000:9}",
            flush=True,
        )
        if bound < exchange.incumbent.value and (left := exchange.frontier.seconds_left):
            print(f"    {exchange.frontier.progress:.2%} done, about {left:.3g} s left")
    print(f"{closed} of {count} closed, {total:.1f} s in the prover")


@patch("kernels.prover.SMALL", 0)  # The cases are small, but are to test the cuts and the jitted simplex too.
def brute_force(count: int) -> None:
    for problem in PROBLEMS:
        cases = (knotty_case(problem, seed) for seed in range(count))
        branched = sum(compare(case, optimum(case)) == "tree" for case in cases)
        print(f"{problem}: {count} cases agree at the optimum and one unit below; {branched} proofs branched")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="+", choices=[*SUITES, "brute-force"])
    parser.add_argument("--only", nargs="+", default=[], help="instance names or values of p")
    parser.add_argument("--search", type=float, default=0.3, help="seconds of search before each proof")
    parser.add_argument("--cap", type=float, default=60, help="seconds a proof")
    parser.add_argument("--count", type=int, default=500, help="cases of each problem for brute-force")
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
