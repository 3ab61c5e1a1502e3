"""The problems. Each is a subpackage that holds all of its cost logic, and implements `model.Problem`."""

from kernels.model import Problem
from kernels.problems.pcp import PCenter
from kernels.problems.pncp import PNextCenter
from kernels.problems.pscp import PSecondCenter

_ALL: tuple[Problem, ...] = (PCenter(), PNextCenter(), PSecondCenter())
PROBLEMS = {problem.name: problem for problem in _ALL}


def problem_named(name: str) -> Problem:
    """The problem with this `name`. Raises `KeyError` if there is none."""
    return PROBLEMS[name]
