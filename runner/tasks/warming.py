"""Compiling ahead of a task, so that no search time goes into it."""

from jobs.config.values import Variant
from jobs.tasks import PROVER
from kernels import search
from kernels.problems import problem_named

PROVERS_SEARCH = "weighted"


def warm_up(variant: Variant) -> None:
    problem = problem_named(variant.problem)
    if variant.method != PROVER:
        search.warm_up(problem, variant.method)
        return
    from kernels import prover

    prover.warm_up(problem)
    search.warm_up(problem, PROVERS_SEARCH)
