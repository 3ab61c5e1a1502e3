"""The sites that matter for a few clients at one radius: those that no other site beats."""

from collections.abc import Generator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from kernels.jit import allocating_kernel, kernel
from kernels.model import Case, Ints, frozen
from kernels.model.blocks import tiles
from kernels.model.on_demand import Indices
from kernels.model.sampling import block

Bits: TypeAlias = NDArray[np.uint32]
"""Sets of clients, with client u as bit u % 32 of word u // 32."""


def undominated(case: Case, radius: int, clients: Indices, sites: Indices) -> Generator[None, None, Indices]:
    """Some of `sites`, such that whichever of `clients` a site serves, one of these serves them all too."""
    radii = frozen(case.client_radii(radius)[clients])
    served = np.zeros((-(-len(clients) // 32), len(sites)), np.uint32)
    for down, across in tiles(len(clients), len(sites)):
        distances = frozen(block(case.distances.by_client, clients[down], sites[across]))
        _mark(distances, radii[down], served[down.start // 32, across])
        if across.stop == len(sites):
            yield
    unlike = _unlike(served)
    sets = served.T[unlike]
    order = np.argsort(-np.bitwise_count(sets).sum(axis=1, dtype=int), kind="stable")
    return sites[unlike[order[_maximal(np.ascontiguousarray(sets[order]))]]]


@kernel
def _mark(distances: Ints, radii: Ints, words: Bits) -> None:
    for row in range(len(distances)):
        line, radius, bit = distances[row], radii[row], np.uint32(1 << row)
        for site in range(len(words)):
            words[site] |= bit if line[site] <= radius else np.uint32(0)


def _unlike(served: Bits) -> Indices:
    """One site for each distinct set, told apart by a hash. The checker would notice a collision."""
    hashes = np.zeros(served.shape[1], np.uint64)
    for words in served:
        hashes += words
        hashes *= np.uint64(0x9E3779B97F4A7C15)
        hashes ^= hashes >> np.uint64(29)
    order = hashes.argsort()
    firsts = np.flatnonzero(np.r_[True, np.diff(hashes[order]) != 0])
    return np.sort(np.minimum.reduceat(order, firsts))


@allocating_kernel
def _maximal(sets: Bits) -> Indices:
    """Of (sets, words), the larger sets first, those that lie within no earlier one."""
    kept, count = np.empty(len(sets), np.int64), 0
    # Per client, a bit for each kept set that has it. A set is within those that have all its clients.
    holders = np.zeros((32 * sets.shape[1], len(sets) // 64 + 1), np.uint64)
    members = np.empty(len(holders) + 1, np.int64)
    for index in range(len(sets)):
        size = 0
        for word in range(sets.shape[1]):
            for bit in range(32 if sets[index, word] else 0):
                members[size] = 32 * word + bit
                size += sets[index, word] >> bit & 1
        for word in range((count + 63) // 64):
            able, at = ~np.uint64(0), 0
            while able and at < size:
                able &= holders[members[at], word]
                at += 1
            if able:
                break
        else:
            for client in members[:size]:
                holders[client, count // 64] |= np.uint64(1) << np.uint64(count % 64)
            kept[count] = index
            count += 1
    return kept[:count]
