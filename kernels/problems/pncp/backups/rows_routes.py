"""Going through a client's routes depth first, one added site at a time.

A route is `backups` + 1 sites within the radius, each the nearest of the rest to the one before. It is
*diverted* if, at some step, a trigger that it has not tried is nearer than the site that it goes to.
The sites that can come next are found 64 at a time, as bits.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.jit import allocating_kernel, inlined, kernel, signed, unsigned
from kernels.model import MAX_DISTANCE, Ints, Longs
from kernels.search.weighted.bits import Bits, Indices, at_most, put, unpack, word_count


class Routes(NamedTuple):
    to_site: Ints
    between: Ints
    onward: Longs
    """(backups + 1, sites): a lower bound on the length of so many more legs from a site."""
    triggers: Ints
    diverts: NDArray[np.bool_]
    """Per trigger, whether it has been seen to divert a route."""
    site: Longs
    """(backups + 1,): the sites of the present route."""
    spare: Longs
    """(backups + 1,): what is left of the radius before each step."""
    allowed: Bits
    """(backups + 1, words): the untried sites that were not nearer at an earlier step."""
    options: Indices
    """(backups + 1, sites): for each step, the first `remaining[step]` are the sites still to be tried."""
    remaining: Longs
    room: Ints
    """(sites,): scratch."""


@allocating_kernel
def new_routes(to_site: Ints, between: Ints, onward: Longs, radius: int, triggers: Ints) -> Routes:
    legs, sites = onward.shape
    site, spare, remaining = np.empty(legs, np.int64), np.empty(legs, np.int64), np.empty(legs, np.int64)
    allowed, options = np.empty((legs, word_count(sites)), np.int64), np.empty((legs, sites), np.uint32)
    spare[0], diverts, room = radius, np.zeros(len(triggers), np.bool_), np.empty(sites, np.int32)
    return Routes(to_site, between, onward, triggers, diverts, site, spare, allowed, options, remaining, room)


@kernel
def list_options(routes: Routes, step: int, with_triggers: bool, key: Ints, most: int) -> None:
    """List the sites that can follow the first `step` of the route, of those with a `key` up to `most`."""
    site, allowed, row = routes.site, routes.allowed[step], routes.to_site
    if step:
        before = routes.between[site[step - 2]] if step > 1 else routes.to_site
        row, leg = routes.between[site[step - 1]], signed(before[site[step - 1]])
        routes.spare[step] = routes.spare[step - 1] - leg
        for word in range(len(allowed)):
            allowed[word] = routes.allowed[step - 1, word] & ~at_most(before, leg - 1, word)
        put(allowed, site[step - 1], False)
    else:
        for word in range(len(allowed)):
            allowed[word] = -1

    spare, legs_after, room = routes.spare[step], len(site) - 1 - step, routes.room
    onward = routes.onward[legs_after]
    for other in range(len(row) if legs_after else 0):
        room[other] = max(-1, min(spare - onward[other], MAX_DISTANCE))
    trigger, reach = _nearest_trigger(routes, step, row) if with_triggers else (-1, MAX_DISTANCE)
    count = 0
    for word in range(len(allowed)):
        fit = at_most(row, room, word) if legs_after else at_most(row, min(spare, MAX_DISTANCE), word)
        fit &= allowed[word] & at_most(key, most, word)
        if fit and trigger >= 0:
            undiverted = fit & at_most(row, reach, word)
            routes.diverts[trigger] |= undiverted != fit
            fit = undiverted
        count = unpack(fit, word, routes.options[step], count)
    routes.remaining[step] = count


@inlined
def _nearest_trigger(routes: Routes, step: int, row: Ints) -> tuple[int, int]:
    """The index and distance of the nearest trigger that is not among the first `step` of the route."""
    nearest, reach = -1, MAX_DISTANCE
    for index in range(len(routes.triggers)):
        trigger = unsigned(routes.triggers[index])
        if row[trigger] < reach:
            untried = True
            for earlier in range(step):
                untried &= routes.site[earlier] != trigger
            if untried:
                nearest, reach = index, signed(row[trigger])
    return nearest, reach


@inlined
def next_option(routes: Routes, step: int) -> int:
    """End the route in another site: at `step`, or else at an earlier one. Returns that; -1 when done."""
    while step >= 0 and not routes.remaining[step]:
        step -= 1
    if step >= 0:
        routes.remaining[step] -= 1
        routes.site[step] = routes.options[step, routes.remaining[step]]
    return step
