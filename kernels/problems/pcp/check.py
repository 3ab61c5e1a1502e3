"""Whether a row of a proof follows from the definition of the p-center cost."""

from kernels.model import Distances, Longs


def row_holds(distances: Distances, radius: int, client: int, left: Longs, right: int) -> bool:
    """Whether no entry is negative, and every site that would serve the client meets the row alone."""
    return bool(left.min() >= 0 and (distances.by_client[client, left < right] > radius).all())


def covering_holds(distances: Distances, clients: Longs, radii: Longs, inner: Longs, outer: Longs) -> bool:
    return bool((inner >= radii).all())
