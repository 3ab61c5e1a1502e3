"""Compiling ahead of a task, so that no search time goes into it."""

from jobs.tasks import PROVER
from jobs.values import Variant
from kernels import search

PROVERS_SEARCH = "weighted"


def warm_up(variant: Variant) -> None:
    if variant.method != PROVER:
        search.warm_up(*variant)
        return
    from kernels import prover

    prover.warm_up(variant.problem)
    search.warm_up(variant.problem, PROVERS_SEARCH)
