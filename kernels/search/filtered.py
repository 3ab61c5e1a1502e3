"""Filtered VNS for `pncp` (Ristic et al. 2021, Algorithm 1): a blind shake, then the best filtered swaps."""

from typing import Any, NamedTuple

from kernels.jit import implements
from kernels.model import Case
from kernels.search.base import Search
from kernels.search.vns.interchange import lowers_cost
from kernels.search.vns.loop import admits
from kernels.search.vns.run import Run
from kernels.search.vns.search import Vns


class Filtered(NamedTuple):
    k_max: int
    guided_shake: bool = False
    first_improvement: bool = False


def create(case: Case, seed: int, start: tuple[int, ...] | None, k_max: int) -> Search:
    return Vns(case, seed, start, Filtered(k_max))


@implements(admits, Filtered)
def _relieves_critical_client(method: Filtered, run: Run, state: Any, site: int) -> bool:
    return lowers_cost(state, run.critical[0], site)
