"""What the tests of the prover and of the checker share."""

from dataclasses import replace
from functools import cache

from benchmarks.small_cases import compare, knotty_case, optimum
from kernels.certificates.certificate import ASSUMED, Certificate
from kernels.checker import check
from kernels.model import Distances
from kernels.model.objective import evaluate
from kernels.prover import prove
from kernels.prover.tree import Tree
from tests import plain


def stored(case):
    """With matrices, even if its distances are computed on demand."""
    return replace(case, distances=Distances(*(matrix[:] for matrix in case.distances)))


class Recorder:
    """An exchange that checks and keeps all that it is given."""

    def __init__(self, case, incumbent):
        self.case, self.incumbent, self.certificates = case, incumbent, []

    def poll(self):
        return True

    def found(self, centers):
        assert plain.value(stored(self.case), centers) < self.incumbent.value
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
    return Tree(case, radius).finish()


def agrees(case):
    """Assert that the prover solves the case at its optimum and refutes one unit less. Returns how."""
    best = plain.optimum(case) if case.distances.sites < 10 else optimum(case)
    return compare(case, best, plain.value)


@cache
def branching_case(problem):
    """A case whose proof splits on a group of sites, and its optimum."""
    for seed in range(100):
        case = knotty_case(problem, seed)
        best = proved(case).lower_bound
        if 2 < best < case.unserved and ASSUMED in decide(case, best - 1).row_clients:
            return case, optimum(case)
    raise AssertionError("no proof splits on a group")
