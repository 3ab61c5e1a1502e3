"""The p-center problem for a long `weighted` search: the price of every swap is kept in a table.

A client with one center within the radius is charged to that center's slot, one with none to `always`.
`closing[e]` sums the penalties charged to entry e, and `saved[e, s]` those of them that site s would serve.
So opening s in place of slot k changes the violated penalty by closing[k] - saved[k, s] - saved[always, s].
A swap updates the table for the few clients whose entry changes.
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import implements, inlined, kernel, signed, unsigned
from kernels.jit.rng import Rng, random_below
from kernels.model import Case, Ints
from kernels.problems.pcp.weighted import ONE, Cover, entry_of, move_center
from kernels.problems.pcp.weighted_balls import ball
from kernels.problems.pcp.weighted_blocks import Blocks, blocks_of, list_blocks, new_blocks
from kernels.search.weighted import choice, operations
from kernels.search.weighted.bits import Bits, Indices, unpack, word_count
from kernels.search.weighted.choice import OLDEST, History, random_closed_site
from kernels.search.weighted.extremes import least
from kernels.search.weighted.lanes import add_to_block, aligned_zeros, do_not_unroll, fill_block, lower_block
from kernels.search.weighted.scores import UNIT, Scores, list_as

_TABU, _FIXED = 2**29, 2**30
"""What is added to the price of a slot that must stay. The sum of all penalties is far below the first."""


class Table(NamedTuple):
    centers: Ints
    cover: Cover
    blocks: Blocks
    entry: Indices
    """(clients,): what each client is charged to."""
    closing: Ints
    """(p + 2,)"""
    saved: Ints
    """(p + 1, 8 * blocks): by the sites' positions."""
    slots_near: Bits
    """(blocks, words): the slots for which `saved` may be other than zero in a block."""
    farthest: Ints
    """(clients,): the distance to the farthest site in its blocks."""
    slot_of: Ints
    """(sites,): -1 for a closed one."""
    newest: Indices
    """(1,): the slot of the last swap."""
    cheapest: Ints
    """(8 * blocks,): scratch."""
    found: Indices
    """(2 * clients + sites,): scratch."""


def new_table(case: Case, cover: Cover, scores: Scores, position: Indices) -> Table:
    """The table for a search that has got this far. From now on `scores` only lists the violated clients."""
    clients, p, radius = case.distances.clients, case.p, int(scores.head["radius"])
    blocks = new_blocks(case.distances, position, cover.sites_near, radius)
    count, closing = len(blocks.masks), np.zeros(p + 2, np.int32)
    closing[: len(case.fixed)] = _FIXED
    near = np.zeros((count, 64 * word_count(p)), bool)
    reach = np.unpackbits(blocks.reach[cover.centers].view(np.uint8), axis=1, bitorder="little")
    near[:, :p] = reach[:, :count].T
    slot_of = np.full(case.distances.sites, -1, np.int32)
    slot_of[cover.centers] = np.arange(p)
    table = Table(
        centers=cover.centers,
        cover=cover,
        blocks=blocks,
        entry=scores.critical[0].copy(),
        closing=closing,
        saved=aligned_zeros(p + 1, count),
        slots_near=np.packbits(near, axis=1, bitorder="little").view(np.int64),
        farthest=np.minimum(cover.sites_near.spans[:, 2], radius).astype(np.int32),
        slot_of=slot_of,
        newest=np.full(1, p + 1, np.uint32),
        cheapest=aligned_zeros(1, count)[0],
        found=np.empty(2 * clients + case.distances.sites, np.uint32),
    )
    _charge_all(table, scores)
    return table


@kernel
def _charge_all(table: Table, scores: Scores) -> None:
    for client in range(len(table.entry)):
        _charge(table, unsigned(client), scores.penalty[client])


@inlined
def _charge(table: Table, client: int, penalty: int) -> None:
    """Add to the client's entry. The table counts whole penalties, in 32 bits."""
    entry = table.entry[client]
    if entry < len(table.saved):
        saved, blocks, amount = table.saved[entry], table.blocks, penalty // UNIT
        table.closing[entry] += amount
        for index in range(blocks.spans[client, 0], blocks.spans[client, 1]):
            do_not_unroll()
            add_to_block(saved, blocks.pool[unsigned(index)], amount)


@implements(operations.charge_more, Table)
def charge_more(table: Table, scores: Scores, client: int, penalty: int) -> None:
    _charge(table, client, penalty)


@inlined
def _classify(table: Table, scores: Scores, client: int) -> None:
    """Charge a client that is charged to nothing."""
    always, old, new = len(table.centers), table.entry[client], entry_of(table.cover, scores, client)
    table.entry[client] = new
    _charge(table, client, scores.penalty[client])
    if (old == always) != (new == always):
        list_as(scores, client, new == always)


@implements(operations.classify_all, Table)
def classify_all(table: Table, scores: Scores) -> None:
    radius = scores.head.radius
    for client in range(len(table.entry)):
        if table.farthest[client] > radius:
            _shrink(table, scores, unsigned(client))


@inlined
def _shrink(table: Table, scores: Scores, client: int) -> None:
    sites_near, covering = table.cover.sites_near, 0
    _charge(table, client, -scores.penalty[client])
    sites = ball(sites_near, client, scores.head.radius)
    for site in sites:
        covering += (ONE + table.slot_of[site]) * (table.slot_of[site] >= 0)
    list_blocks(table.blocks, client, sites)
    table.cover.covering[client], table.farthest[client] = covering, sites_near.spans[client, 2]
    _classify(table, scores, client)


@implements(operations.worst_cost, Table)
def worst_cost(table: Table, scores: Scores) -> int:
    return operations.worst_cost(table.cover, scores)


@implements(operations.swap, Table)
def swap(table: Table, scores: Scores, site: int, slot: int) -> None:
    closed, reach, found, radius = table.centers[slot], table.blocks.reach, table.found, scores.head.radius
    count = 0
    for word in range(reach.shape[1]):
        count = unpack(reach[site, word] ^ reach[closed, word], word, found, count)
    for block in found[:count]:
        do_not_unroll()
        table.slots_near[block, unsigned(slot >> 6)] ^= 1 << (slot & 63)
    move_center(table.cover, site, slot, radius)
    table.slot_of[closed], table.slot_of[site], table.newest[0], count = -1, slot, slot, 0
    for center in (signed(closed), site):
        clients = ball(table.cover.clients_near, center, radius)
        for index in range(len(clients)):
            do_not_unroll()
            found[unsigned(count)] = client = clients[index]
            count += table.entry[client] != entry_of(table.cover, scores, client)
    for client in found[:count]:
        _charge(table, client, -scores.penalty[client])
        _classify(table, scores, client)


@implements(choice.best_swap, Table)
def best_swap(
    table: Table, scores: Scores, history: History, sample: int, step: int, rng: Rng
) -> tuple[int, int]:
    """It reads the price of every site that would serve the client, whatever the size of the `sample`."""
    p, closing, saved, cheapest = len(table.centers), table.closing, table.saved, table.cheapest
    client = scores.violated[unsigned(random_below(rng, scores.head.violations))]
    blocks, count = blocks_of(table.blocks, client), 0
    for word in range(table.slots_near.shape[1]):
        near = 0
        for block in blocks:
            do_not_unroll()
            near |= table.slots_near[unsigned(block >> 8), unsigned(word)]
        count = unpack(near, word, table.found, count)
    slots = table.found[:count]

    closing[table.newest[0]] += _TABU
    least_closing = least(closing[:p])
    for block in blocks:
        do_not_unroll()
        fill_block(cheapest, block, least_closing)
    for slot in slots:
        price, row = closing[slot], saved[slot]
        for index in range(len(blocks)):
            do_not_unroll()
            lower_block(cheapest, blocks[index], price, row)

    sites, gain = ball(table.cover.sites_near, client, scores.head.radius), saved[p]
    best_site, best_price = -1, 2**62
    for index in range(len(sites)):
        do_not_unroll()
        position, age = table.blocks.position[sites[index]], step - history.free_at[sites[index]]
        price = (cheapest[position] - gain[position]) * UNIT - min(age, OLDEST) + (age < 0) * _TABU * UNIT
        if price < best_price:
            best_site, best_price = signed(sites[index]), price
    if best_site < 0:
        best_site = random_closed_site(history, rng)

    position = table.blocks.position[best_site]
    best_slot, best_price = 0, 2**62
    for slot in slots:
        do_not_unroll()
        price = (closing[slot] - saved[slot, position]) * UNIT - min(step - history.opened_at[slot], OLDEST)
        if price < best_price:
            best_slot, best_price = signed(slot), price
    if best_price > least_closing * UNIT:
        for slot in range(p):
            price = closing[slot] * UNIT - min(step - history.opened_at[slot], OLDEST)
            if price < best_price:
                best_slot, best_price = slot, price
    closing[table.newest[0]] -= _TABU
    return best_site, best_slot
