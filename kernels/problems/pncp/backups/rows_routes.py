"""Going through a client's routes over some of the sites, depth first, one added site at a time.

A route is `backups` + 1 sites within the radius, each the nearest of the rest to the one before.
"""

from typing import NamedTuple

import numpy as np

from kernels.jit import allocating_kernel, inlined, kernel, signed, unsigned
from kernels.model import MAX_DISTANCE, Ints, Longs


class Routes(NamedTuple):
    to_site: Ints
    between: Ints
    onward: Longs
    """(backups + 1, sites): a lower bound on the length of so many more legs from a site."""
    radius: int
    sites: Ints
    """The sites to choose from."""
    place: Longs
    """(backups + 1,): the index in `sites` of each site of the present route."""
    leg: Longs
    """(backups + 1,): the length of the leg to each of them."""


@allocating_kernel
def new_routes(to_site: Ints, between: Ints, onward: Longs, radius: int, sites: Ints) -> Routes:
    return Routes(
        to_site,
        between,
        onward,
        radius,
        sites,
        np.empty(len(onward), np.int64),
        np.empty(len(onward), np.int64),
    )


@inlined
def distance_at(routes: Routes, step: int, site: int) -> int:
    """The distance to a site from where the client is before a step."""
    return signed(
        routes.between[routes.sites[routes.place[step - 1]], site] if step else routes.to_site[site]
    )


@inlined
def diverts(routes: Routes, step: int, site: int) -> bool:
    """Whether the client would go to `site` at a step instead, if that were open."""
    untried = True
    for earlier in range(step):
        untried &= routes.sites[routes.place[earlier]] != site
    return untried and distance_at(routes, step, site) < routes.leg[step]


@kernel
def next_step(routes: Routes, step: int, go_on: bool) -> int:
    """Extend the route that ends at `step`, or else change its end. Returns its new last step; -1 when done.

    The first call has `step` -1 and `go_on` true.
    """
    place, sites = routes.place, routes.sites
    if go_on:
        step += 1
        place[step] = -1
    while step >= 0:
        spare, onward = routes.radius, routes.onward[len(place) - 1 - step]
        for earlier in range(step):
            spare -= routes.leg[earlier]
        row = routes.between[sites[place[step - 1]]] if step else routes.to_site
        for index in range(place[step] + 1, len(sites)):
            site = unsigned(sites[index])
            if row[site] + onward[site] <= spare and row[site] <= MAX_DISTANCE:
                fits = True
                for earlier in range(step):
                    fits &= (
                        place[earlier] != index and distance_at(routes, earlier, site) >= routes.leg[earlier]
                    )
                if fits:
                    place[step], routes.leg[step] = index, row[site]
                    return step
        step -= 1
    return -1
