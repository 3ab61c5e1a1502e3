"""Cases small enough to enumerate, and a comparison of the prover with that enumeration."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from kernels.certificates.certificate import Certificate
from kernels.checker import check
from kernels.model import UNREACHABLE, Case, Solution, make_distances
from kernels.model.objective import evaluate
from kernels.problems import problem_named
from kernels.prover.tree import Tree


def knotty_case(problem: str, seed: int) -> Case:
    """A case with no geometry and a middling p, whose relaxation is weak enough to need branching."""
    rng, rule = np.random.default_rng(seed), problem_named(problem)
    sites = int(rng.integers(10, 16))
    by_client = rng.integers(0, rng.choice([6, 30, 10**6]), (rng.integers(20, 60), sites))
    between = rng.integers(0, by_client.max() + 1, (sites, sites))
    by_client[rng.random(by_client.shape) < rng.choice([0, 0.2])] = UNREACHABLE
    fixed = (int(rng.integers(sites)),) if rng.random() < 0.2 else ()
    return Case(rule, make_distances(by_client, between), max(rule.least_p, int(rng.integers(3, 7))), fixed)


def optimum(case: Case) -> int:
    free = [site for site in range(case.distances.sites) if site not in case.fixed]
    return min(
        evaluate(case, case.fixed + rest).value for rest in combinations(free, case.p - len(case.fixed))
    )


def compare(
    case: Case, best: int, value_of: Callable[[Case, tuple[int, ...]], int] | None = None
) -> str | None:
    """Assert that the prover finds the value `best` and refutes one unit less. Returns the kind of proof.

    `value_of` is a second opinion on the centers that it finds.
    """
    if best < case.unserved:
        solution = Tree(case, best).finish()
        assert isinstance(solution, Solution) and solution.value == best
        assert value_of is None or value_of(case, solution.centers) == best
    if best == 0:
        return None
    certificate = Tree(case, best - 1).finish()
    assert isinstance(certificate, Certificate) and certificate.lower_bound == best
    assert check(case, certificate)
    return certificate.kind
