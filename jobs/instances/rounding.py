"""Whether rounding changed what a solution is worth."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from jobs.instances.instance import Instance
from kernels.model import MAX_DISTANCE, UNREACHABLE, Case, Distances, Ints
from kernels.model.objective import assign


def rounding_warning(instance: Instance, case: Case, centers: Iterable[int]) -> str | None:
    """A warning if the centers' value on the unrounded input differs by more than half a unit per leg.

    That happens where rounding makes a tie, which lets a client use a center that is not its nearest.
    """
    if not instance.unrounded:
        return None
    chosen = np.fromiter(centers, np.intp)
    value = int(assign(case, chosen).cost.max())
    if value >= case.unserved:
        return None
    # A finer fixed point, with room for 16 times the value: `gain` of its units make one of ours.
    lightest = 1 if case.weights is None else int(case.weights[case.weights > 0].min())
    gain = MAX_DISTANCE / (16 * (min(value // lightest, UNREACHABLE) + case.problem.legs))

    def finer(lengths: np.ndarray) -> Ints:
        """Only the centers' columns are filled in. The others are never touched, so they take no memory."""
        scaled = np.rint(lengths[:, chosen].astype(float) * 10**instance.decimals * gain)
        columns = np.zeros(lengths.shape[::-1], np.int32)
        columns[chosen] = np.where(np.isinf(scaled), UNREACHABLE, np.minimum(scaled, MAX_DISTANCE)).T
        return columns.T

    by_client, *own_between = map(finer, instance.unrounded)
    distances = Distances(by_client, by_client.T, own_between[0] if own_between else by_client)
    finest = int(assign(replace(case, distances=distances), chosen).cost.max())
    heaviest = 1 if case.weights is None else int(case.weights.max())
    if abs(finest / gain - value) <= heaviest * case.problem.legs * (0.5 + 1 / gain) + 1e-6 * value:
        return None
    return (
        f"On the unrounded input these centers cost {'at least ' * (finest >= MAX_DISTANCE * heaviest)}"
        f"{finest / gain / 10**instance.cost_decimals:.6g}, not {instance.cost_to_units(value)}: rounding to "
        f"{instance.decimals} decimals made ties between centers. Raise `decimals`, or leave it out."
    )
