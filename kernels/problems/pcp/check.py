"""Whether a row of a proof follows from the definition of the p-center cost."""

from kernels.model import Distances, Ints


def row_holds(
    distances: Distances, radius: int, client: int, coefficients: Ints, trigger: int | None
) -> bool:
    """Whether every site that would serve the client within `radius` weighs 2."""
    return bool((distances.by_client[client, coefficients < 2] > radius).all())
