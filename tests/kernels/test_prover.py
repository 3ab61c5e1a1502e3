import subprocess
import sys

import pytest

from kernels.checker import check
from kernels.model import UNREACHABLE
from kernels.problems import PROBLEMS
from tests import plain
from tests.kernels.proving import decide, proved

every_problem = pytest.mark.parametrize("problem", PROBLEMS)


@every_problem
@pytest.mark.parametrize("kind", plain.KINDS)
def test_agrees_with_brute_force_at_the_optimum_and_one_below(problem, kind):
    for seed in range(40):
        case = plain.random_case(problem, seed, max_sites=11, kind=kind)
        optimum = plain.optimum(case)
        if optimum < UNREACHABLE:
            assert plain.value(case, decide(case, optimum).centers) == optimum
        if optimum > 0:
            certificate = decide(case, optimum - 1)
            assert certificate.lower_bound == optimum
            assert check(case, certificate)


@every_problem
def test_the_bounds_meet_at_the_optimum_from_any_start(problem):
    for seed in range(1000, 1080):
        case = plain.random_case(problem, seed, max_sites=11)
        result = proved(case, seed)
        assert result.lower_bound == result.incumbent.value == plain.optimum(case)


def test_importing_loads_no_solver():
    code = "import sys, kernels.prover.certificate; sys.exit(bool({'numba', 'highspy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
