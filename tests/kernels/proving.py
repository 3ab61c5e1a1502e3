"""What the tests of the prover and of the checker share."""

from kernels.checker import check
from kernels.objective import evaluate
from kernels.prover import prove
from kernels.prover.certificate import Certificate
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
