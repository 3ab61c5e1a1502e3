"""The `weighted` VNS: swaps that lower the total penalty of the clients beyond a radius.

docs/search.md describes it.
"""

from kernels.model import Case
from kernels.search.base import Search
from kernels.search.weighted.paired import PairedSearch, pairing_of
from kernels.search.weighted.single import WeightedSearch


def create(case: Case, seed: int, start: tuple[int, ...] | None, k_max: int) -> Search:
    if pairing := pairing_of(case):
        return PairedSearch(case, seed, start, k_max, pairing)
    return WeightedSearch(case, seed, start, k_max)
