"""VNS with the simple local search (Ristic et al. 2023, Algorithm 6): no filter, and any better swap."""

from typing import Any, NamedTuple

from kernels.jit import implements
from kernels.model import Case
from kernels.search.base import Search
from kernels.search.vns.loop import admits
from kernels.search.vns.run import Run
from kernels.search.vns.search import Vns


class Simple(NamedTuple):
    k_max: int
    guided_shake: bool = True
    first_improvement: bool = True


def create(case: Case, seed: int, start: tuple[int, ...] | None, k_max: int) -> Search:
    return Vns(case, seed, start, Simple(k_max))


@implements(admits, Simple)
def _every_site(method: Simple, run: Run, state: Any, site: int) -> bool:
    return True
