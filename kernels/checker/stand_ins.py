"""Checking that the sites of a p-center core can stand in for all others."""

import numpy as np
from numpy.typing import NDArray

from kernels.jit import allocating_kernel
from kernels.model import Distances, Longs
from kernels.model.blocks import tiles


def stand_for_all(distances: Distances, clients: Longs, radii: Longs, core: Longs) -> bool:
    """Whether the clients that any one site serves within their radii are all served by one of `core`."""
    served = np.zeros((-(-len(clients) // 8), distances.sites), np.uint8)
    for down, across in tiles(len(clients), distances.sites):
        limits = np.minimum(radii[down], 2**31 - 1).astype(np.int32)
        for row, line in enumerate(distances.by_client[clients[down], across], down.start):
            served[row // 8, across] |= (line <= limits[row - down.start]).view(np.uint8) * np.uint8(
                1 << row % 8
            )
    # Per client, a bit for each core site that serves it. Sites are repeated to fill the last word.
    serves = np.unpackbits(served[:, np.resize(core, -(-len(core) // 64) * 64)], axis=0, bitorder="little")
    return _all_have_one(served, np.packbits(np.ascontiguousarray(serves), axis=1).view(np.uint64))


@allocating_kernel
def _all_have_one(served: NDArray[np.uint8], servers: NDArray[np.uint64]) -> bool:
    clients = np.empty(len(servers), np.uint32)
    for site in range(served.shape[1]):
        count = 0
        for byte in range(len(served)):
            for bit in range(8 if served[byte, site] else 0):
                clients[count] = 8 * byte + bit
                count += served[byte, site] >> bit & 1
        for word in range(servers.shape[1]):
            common, taken = ~np.uint64(0), 0
            while common and taken < count:
                common &= servers[clients[taken], word]
                taken += 1
            if common:
                break
        else:
            return False
    return True
