"""Whether a row of a proof follows from the definition of the cost with several backups."""

from dataclasses import dataclass

import numpy as np

from kernels.model import MAX_DISTANCE, Distances, Longs
from kernels.model.blocks import row_blocks


@dataclass(frozen=True)
class ChainCheck:
    backups: int

    def row_holds(self, distances: Distances, radius: int, client: int, left: Longs, right: int) -> bool:
        """Whether the row holds for every route of the client that is no longer than `radius`.

        A route is `backups` + 1 sites, each the nearest of the rest to the one before. A site with a negative
        entry is a *trigger*. The left side is least with the route open and every trigger that would not
        divert it. So we count all triggers as open, add back those that divert, and look for a route that
        falls short.
        """
        triggers, gain = np.flatnonzero(left < 0), np.maximum(left, 0)
        need = right - left[triggers].sum()
        sites = np.flatnonzero(gain < need)
        if len(sites) <= self.backups:
            return True
        between = distances.between
        shortest_leg = np.zeros(distances.sites, np.int64)
        near = sites[distances.by_client[client, sites] <= radius]
        for block in row_blocks(len(near), distances.sites):
            onward = between[near[block]]
            onward[np.arange(len(onward)), near[block]] = MAX_DISTANCE
            shortest_leg[near[block]] = onward.min(axis=1)

        # Each entry holds the starts of routes: their sites, their legs, and which triggers divert them.
        stack = [(np.zeros((1, 0), np.intp), np.zeros((1, 0), np.int64), np.zeros((1, len(triggers)), bool))]
        while stack:
            routes, legs, diverted = stack.pop()
            rows = between[routes[:, -1]] if routes.shape[1] else distances.by_client[[client]]
            is_last = routes.shape[1] == self.backups
            spare = np.minimum(radius - legs.sum(axis=1), 2**30).astype(np.int32)
            fits = rows <= np.minimum(spare, MAX_DISTANCE)[:, None]
            index, site = np.divmod(np.flatnonzero(fits & (gain < need)), distances.sites)
            leg = rows[index, site]
            keep = (routes[index] != site[:, None]).all(axis=1)
            keep &= is_last | (leg + shortest_leg[site] <= radius - legs.sum(axis=1)[index])
            for step in range(routes.shape[1]):  # The new site must not have been nearer at an earlier step.
                earlier = (
                    between[routes[index, step - 1], site] if step else distances.by_client[client, site]
                )
                keep &= earlier >= legs[index, step]
            index, site, leg = index[keep], site[keep], leg[keep]
            untried = (routes[index][:, :, None] != triggers).all(axis=1)
            diverted = diverted[index] | (untried & (rows[index[:, None], triggers] < leg[:, None]))
            routes, legs = np.column_stack([routes[index], site]), np.column_stack([legs[index], leg])
            short = np.flatnonzero(gain[routes].sum(axis=1) - diverted @ left[triggers] < need)
            if is_last and len(short):
                return False
            for block in row_blocks(len(short), distances.sites):
                stack.append((routes[short[block]], legs[short[block]], diverted[short[block]]))
        return True

    def covering_holds(
        self, distances: Distances, clients: Longs, radii: Longs, inner: Longs, outer: Longs
    ) -> bool:
        from kernels.problems.pncp.check_covering import trips_stay_inside  # brings numba

        return trips_stay_inside(self.backups, distances, clients, radii, outer)
