"""The first solution: farthest first (Gonzalez, 1985)."""

import numpy as np

from kernels.jit import inlined, kernel
from kernels.jit.rng import Rng, random_below
from kernels.model import UNREACHABLE, Case, Distances, Ints
from kernels.search.weighted.nearest import NO_CENTER, ranked, slot_of


def first_centers(case: Case, rng: Rng, start: tuple[int, ...] | None) -> Ints:
    """The site of each slot, the fixed ones first: those of `start`, or else a greedy choice."""
    fixed = set(case.fixed)
    given = [*case.fixed, *(site for site in start or () if site not in fixed)]
    centers = np.zeros(case.p, np.int32)
    centers[: len(given)] = given
    if len(given) < case.p:
        gap = np.full(case.distances.clients, UNREACHABLE, np.int32)
        taken = np.zeros(case.distances.sites, np.int32)
        # Where clients travel between centers, spreading them out singly would put every backup far away.
        group = case.problem.legs if case.problem.needs_site_distances else 1
        _farthest_first(case.distances, centers, len(given), group, gap, taken, rng)
    return centers


@kernel
def _farthest_first(
    distances: Distances, centers: Ints, given: int, group: int, gap: Ints, taken: Ints, rng: Rng
) -> None:
    """Fill the slots after `given`, each with the closed site nearest to the farthest client.

    The slots come in groups. All but the first of a group take the site nearest to the center before.
    """
    farthest = random_below(rng, len(gap))
    for slot in range(len(centers)):
        if slot >= given:
            partner = slot % group != 0
            row = distances.between[centers[slot - 1]] if partner else distances.by_client[farthest]
            centers[slot] = _nearest_closed(row, taken)
        taken[centers[slot]] = UNREACHABLE + 1
        row, widest = distances.by_site[centers[slot]], 0
        for client in range(len(gap)):
            gap[client] = min(gap[client], row[client])
            widest = max(widest, ranked(gap[client], client))
        farthest = slot_of(widest)


@inlined
def _nearest_closed(row: Ints, taken: Ints) -> int:
    nearest = NO_CENTER
    for site in range(len(row)):
        nearest = min(nearest, ranked(max(row[site], taken[site]), site))
    return slot_of(nearest)
