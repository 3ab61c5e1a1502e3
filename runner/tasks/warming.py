"""Compiling ahead of a task, so that no search time goes into it."""

from jobs.config.values import Variant
from jobs.tasks import PROVER
from kernels import prover, search
from kernels.problems import problem_named


def warm_up(variant: Variant) -> None:
    problem = problem_named(variant.problem)
    if variant.method == PROVER:
        prover.warm_up(problem)
    else:
        search.warm_up(problem, variant.method)
