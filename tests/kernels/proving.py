"""What the tests of the prover and of the checker share."""

from functools import cache

import numpy as np

from kernels.certificates.certificate import ASSUMED, Certificate
from kernels.checker import check
from kernels.model import UNREACHABLE, Case, make_distances
from kernels.model.objective import evaluate
from kernels.problems import PROBLEMS
from kernels.prover import prove
from kernels.prover.tree import Tree
from tests import plain


class Recorder:
    """An exchange that checks and keeps all that it is given."""

    def __init__(self, case, incumbent):
        self.case, self.incumbent, self.certificates = case, incumbent, []

    def poll(self):
        return True

    def found(self, centers):
        assert plain.value(self.case, centers) < self.incumbent.value
        self.incumbent = evaluate(self.case, centers)

    def bounded(self, certificate):
        assert certificate.lower_bound > self.lower_bound
        assert check(self.case, Certificate.from_arrays(certificate.to_arrays()))
        self.certificates.append(certificate)

    @property
    def lower_bound(self):
        return self.certificates[-1].lower_bound if self.certificates else 0


def proved(case, seed=0):
    """The exchange after a whole proof from a random incumbent."""
    recorder = Recorder(case, evaluate(case, plain.random_centers(case, seed)))
    prove(case, 0, recorder)
    return recorder


def decide(case, radius):
    tree = Tree(case, radius)
    for _ in tree.steps():
        pass
    return tree.outcome


def knotty_case(problem, seed):
    """A case with no geometry and a middling p, whose relaxation is weak enough to need branching."""
    rng = np.random.default_rng(seed)
    sites = int(rng.integers(10, 16))
    by_client = rng.integers(0, rng.choice([6, 30, 10**6]), (rng.integers(20, 60), sites))
    between = rng.integers(0, by_client.max() + 1, (sites, sites))
    by_client[rng.random(by_client.shape) < rng.choice([0, 0.2])] = UNREACHABLE
    fixed = (int(rng.integers(sites)),) if rng.random() < 0.2 else ()
    return Case(PROBLEMS[problem], make_distances(by_client, between), int(rng.integers(3, 7)), fixed)


def small_case(problem, seed):
    return knotty_case(problem, seed) if seed % 4 == 0 else plain.random_case(problem, seed, max_sites=11)


def optimum(case):
    """By enumeration."""
    if case.distances.sites < 10:
        return plain.optimum(case)
    return min(evaluate(case, centers).value for centers in plain.choices(case))


def agrees(case):
    """Assert that the prover solves the case at its optimum and refutes one unit less. Returns how."""
    best = optimum(case)
    if best < UNREACHABLE:
        assert plain.value(case, decide(case, best).centers) == best
    if best == 0:
        return None
    certificate = decide(case, best - 1)
    assert certificate.lower_bound == best
    assert check(case, certificate)
    return certificate.kind


@cache
def branching_case(problem):
    """A case whose proof splits on a group of sites, and its optimum."""
    for seed in range(100):
        case = knotty_case(problem, seed)
        best = proved(case).lower_bound
        if 2 < best < UNREACHABLE and ASSUMED in decide(case, best - 1).row_clients:
            return case, optimum(case)
    raise AssertionError("no proof splits on a group")
