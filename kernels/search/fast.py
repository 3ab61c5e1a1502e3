"""Fast-interchange VNS (Ristic et al. 2023 and 2024): Property 1 guides the shake and filters the swaps."""

from typing import Any, NamedTuple

from kernels.jit import implements
from kernels.model import Case
from kernels.search.base import Search
from kernels.search.vns.interchange import may_relieve
from kernels.search.vns.loop import admits
from kernels.search.vns.run import Run
from kernels.search.vns.search import Vns


class Fast(NamedTuple):
    k_max: int
    guided_shake: bool = True
    first_improvement: bool = False


def create(case: Case, seed: int, start: tuple[int, ...] | None, k_max: int) -> Search:
    return Vns(case, seed, start, Fast(k_max))


@implements(admits, Fast)
def _may_relieve_all(method: Fast, run: Run, state: Any, site: int) -> bool:
    """A better solution lowers the cost of every critical client (2023, corollary of Property 1)."""
    for index in range(run.stage.critical_count):  # noqa: SIM110 (numba has no generator expressions)
        if not may_relieve(state, run.critical[index], site):
            return False
    return True
