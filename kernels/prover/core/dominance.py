"""The sites that matter for a few clients at one radius: those that no other site beats."""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import allocating_kernel
from kernels.model import Case
from kernels.model.blocks import row_blocks
from kernels.model.on_demand import Indices
from kernels.model.sampling import block


def undominated(case: Case, radius: int, clients: Indices, sites: Indices) -> Indices:
    """Some of `sites`, such that whichever of `clients` a site serves, one of these serves them all too."""
    radii = case.client_radii(radius)[clients, None]
    served = np.zeros((-(-len(clients) // 64), len(sites)), np.uint64)
    counts = np.zeros(len(sites), np.int32)
    for some in row_blocks(len(clients), len(sites)):
        _mark(
            block(case.distances.by_client, clients[some], sites) <= radii[some], some.start, served, counts
        )
    order = np.argsort(-counts, kind="stable")
    return sites[order[_maximal(served.T[order].copy())]]


@allocating_kernel
def _mark(serves: NDArray[np.bool_], first: int, served: NDArray[np.uint64], counts: Indices) -> None:
    for row in range(len(serves)):
        word, bit = (first + row) // 64, np.uint64((first + row) % 64)
        for site in range(len(counts)):
            served[word, site] |= np.uint64(serves[row, site]) << bit
            counts[site] += serves[row, site]


@allocating_kernel
def _maximal(sets: NDArray[np.uint64]) -> Indices:
    """Of sets of clients as bits, the larger ones first, those that lie within no earlier one."""
    kept, count = np.empty(len(sets), np.int64), 0
    for index in range(len(sets)):
        for position in range(count):
            other, word = kept[position], 0
            while word < sets.shape[1] and not sets[index, word] & ~sets[other, word]:
                word += 1
            if word == sets.shape[1]:
                # A set that holds one tends to hold more, so it moves toward the front.
                kept[position], kept[position // 8] = kept[position // 8], other
                break
        else:
            kept[count] = index
            count += 1
    return kept[:count]
