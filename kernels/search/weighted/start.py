"""The first solution: farthest first (Gonzalez, 1985)."""

import numpy as np

from kernels.jit import inlined, kernel, signed
from kernels.model import UNREACHABLE, Case, Distances, Ints
from kernels.rng import Rng, random_below


def first_centers(case: Case, rng: Rng, start: tuple[int, ...] | None) -> Ints:
    """The site of each slot, the fixed ones first: those of `start`, or else a greedy choice."""
    fixed = set(case.fixed)
    given = [*case.fixed, *(site for site in start or () if site not in fixed)]
    centers = np.zeros(case.p, np.int32)
    centers[: len(given)] = given
    if len(given) < case.p:
        gap = np.full(case.distances.clients, UNREACHABLE, np.int32)
        _farthest_first(
            case.distances, centers, len(given), gap, np.zeros(case.distances.sites, np.int32), rng
        )
    return centers


@kernel
def _farthest_first(
    distances: Distances, centers: Ints, given: int, gap: Ints, taken: Ints, rng: Rng
) -> None:
    """Fill the slots after `given`, each with the closed site nearest to the farthest client."""
    farthest = random_below(rng, len(gap))
    for slot in range(len(centers)):
        if slot >= given:
            centers[slot] = _nearest_closed(distances.by_client[farthest], taken)
        taken[centers[slot]] = UNREACHABLE + 1
        row, widest = distances.by_site[centers[slot]], 0
        for client in range(len(gap)):
            gap[client] = min(gap[client], row[client])
            widest = max(widest, signed(gap[client]) << 32 | client)
        farthest = widest & 0xFFFFFFFF


@inlined
def _nearest_closed(row: Ints, taken: Ints) -> int:
    nearest = 1 << 62
    for site in range(len(row)):
        nearest = min(nearest, signed(max(row[site], taken[site])) << 32 | site)
    return nearest & 0xFFFFFFFF
