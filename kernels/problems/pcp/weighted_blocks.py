"""The sites within the radius of each client, in blocks of eight that one vector instruction handles.

Sites get new *positions*, so that those of a block lie close together and a client needs few blocks.
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import inlined, kernel, unsigned, view
from kernels.model import Distances
from kernels.model.sampling import neighbours_together
from kernels.problems.pcp.weighted_balls import Balls, ball
from kernels.search.weighted.bits import Bits, Indices, put, word_count
from kernels.search.weighted.lanes import LANES

_LANDMARKS = 16
"""Clients whose distances serve as the sites' coordinates."""
_LEAST_LANES = 2.5


class Blocks(NamedTuple):
    position: Indices
    """(sites,): the site's block is position // 8, and its lane position % 8."""
    pool: Indices
    """The clients' lists, end to end. An entry is 256 * block + a bit for each lane within the radius."""
    spans: Indices
    """(clients, 2): where a client's list starts and stops in the pool."""
    reach: Bits
    """(sites, words): the blocks with a site that shares a client with this one, at the first radius."""
    masks: Indices
    """(blocks,): scratch; zero between calls."""


def positions(distances: Distances, radius: int) -> Indices | None:
    """None if the sites do not lie on anything like a map, so that most lanes would be empty."""
    rows = distances.by_client[np.linspace(0, distances.clients - 1, 2 * _LANDMARKS).astype(int)]
    position = np.argsort(neighbours_together(rows[::2], LANES)).astype(np.uint32)
    within = rows[1::2] <= radius  # The order suits the landmarks in any case, so other clients test it.
    blocks = sum(len(np.unique(position[sites] // LANES)) for sites in within)
    return position if blocks <= 2 * len(within) + within.sum() / _LEAST_LANES else None


def new_blocks(distances: Distances, position: Indices, sites_near: Balls, radius: int) -> Blocks:
    clients, count = distances.clients, -(-distances.sites // LANES)
    pool, spans = np.empty(clients * count + 1, np.uint32), np.zeros((clients, 2), np.uint32)
    reach = np.zeros((distances.sites, word_count(count)), np.int64)
    blocks = Blocks(position, pool, spans, reach, np.zeros(count, np.uint32))
    _list_all(blocks, sites_near, radius, np.empty(word_count(count), np.int64))
    return blocks


@view
def blocks_of(blocks: Blocks, client: int) -> Indices:
    return blocks.pool[blocks.spans[client, 0] : blocks.spans[client, 1]]


@inlined
def list_blocks(blocks: Blocks, client: int, sites: Indices) -> None:
    """Write a client's list, in place of one that was no shorter."""
    stop = blocks.spans[client, 0]
    for site in sites:
        block = blocks.position[site] >> 3
        if blocks.masks[block] == 0:
            blocks.pool[stop], stop = block, unsigned(stop + 1)
        blocks.masks[block] |= 1 << (blocks.position[site] & 7)
    blocks.spans[client, 1] = stop
    for index in range(blocks.spans[client, 0], stop):
        block = blocks.pool[index]
        blocks.pool[index], blocks.masks[block] = block << 8 | blocks.masks[block], 0


@kernel
def _list_all(blocks: Blocks, sites_near: Balls, radius: int, own: Bits) -> None:
    for client in range(len(blocks.spans)):
        blocks.spans[client, 0] = blocks.spans[client - 1, 1] if client else 0
        sites = ball(sites_near, client, radius)
        list_blocks(blocks, client, sites)
        for word in range(len(own)):
            own[word] = 0
        for entry in blocks_of(blocks, client):
            put(own, entry >> 8, True)
        for site in sites:
            for word in range(len(own)):
                blocks.reach[site, word] |= own[word]
