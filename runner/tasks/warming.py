"""Compiling ahead of a task, so that no search time goes into it."""

from jobs.tasks import PROVER
from kernels import prover, search
from kernels.problems import problem_named
from runner.tasks.messages import Kernels


def warm_up(variant: Kernels) -> None:
    problem = problem_named(variant.problem)
    if variant.method == PROVER:
        prover.warm_up(problem_named("pcp"), problem, for_small=variant.is_small)
    else:
        search.warm_up(problem, variant.method, variant.has_weights)
