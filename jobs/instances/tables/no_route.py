"""Cells that stand for a pair with no route: blank, `n/a`, -1, 99999999, and sometimes 0."""

import re

import numpy as np
from numpy.typing import NDArray

from jobs.instances.raw import decimals_needed
from jobs.instances.source import File
from jobs.instances.tables.numbers import Floats, Numbers, no_route_marks
from jobs.instances.tables.readings import HINT, USUAL, Findings, Reading, choose
from jobs.instances.tables.spelling import rough_value
from kernels.model import MAX_DISTANCE

_FAR_BEYOND, _SAMPLE, _MISFIT = 20, 60, 0.25


def mark_no_route(
    numbers: Numbers, source: File, findings: Findings, same_place: NDArray[np.bool_] | None = None
) -> Floats:
    """`numbers.values` with infinity for no route, and 0 where a place is no known distance from itself."""
    values, declared = numbers.values, no_route_marks(source)
    apart = np.ones(values.shape, bool) if same_place is None else ~same_place
    for mark in declared:
        values[(values == rough_value(mark)) & apart] = np.inf

    def take(cells: NDArray[np.bool_]) -> None:
        values[cells] = np.inf
        if cells.any() and (text := numbers.text(cells.argmax())).casefold() not in declared:
            findings.warnings.append(
                f"Took {f'cells such as {text!r}' if text else 'blank cells'} ({cells.sum():,}) as pairs "
                f"with no route. Confirm with --no-route={text or 'blank'}, or fill them in."
            )

    values[np.isnan(values) & ~apart] = 0
    take(np.isnan(values))
    negative = values < 0
    is_code = negative.any() and re.fullmatch(r"-(1|9+)", f"{values.min():.0f}")
    wrong = negative & ((values != np.rint(values.min())) | (not is_code))
    numbers.refuse(wrong, "the distance {0} is negative; if it means no route, say --no-route={0}".format)
    values[negative & ~apart] = 0
    take(negative & apart)
    while not declared and (code := _large_code(values)):
        rest = values[values < code]
        if (decimals := decimals_needed(rest)) is not None and code * 10.0**decimals <= MAX_DISTANCE:
            findings.warnings.append(
                f"Took {code:.12g} as a distance, though it is far beyond all the others. "
                f"If it means no route, say --no-route={code:.12g}."
            )
            break
        values[(values == code) & ~apart] = 0
        take(values == code)
    return values


def _large_code(values: Floats) -> float | None:
    """The largest value, if it is far beyond the rest and looks made up, as 9999, 1e6 and 2^31 - 1 do."""
    largest = float(values.max(where=np.isfinite(values), initial=0))
    below = float(values.max(where=values < largest, initial=0))
    made_up = re.fullmatch(r"9{3,}(\.9+)?|10{4,}|32767|65535", f"{largest:.12g}") or largest > MAX_DISTANCE
    far = 3 if largest < 1e7 and np.count_nonzero(values == largest) > 2 else _FAR_BEYOND
    return largest if made_up and 0 < below < largest / far else None


def mark_zeros(
    origin: str, values: Floats, same_place: NDArray[np.bool_], source: File, findings: Findings
) -> None:
    """Put infinity for the zeros between different places, if the other distances rule these out."""
    zeros = (values == 0) & ~same_place
    if source.no_route or not zeros.any() or min(values.shape) < 3 or values.size < 30:
        return
    if zeros.sum() == 2 and np.array_equal(zeros, zeros.T):
        return  # Two places at one address.
    if np.mean(_misfits(values, zeros) > _MISFIT) < 0.3:
        return
    others_fit = np.mean(_misfits(values, (values > 0) & np.isfinite(values)) > _MISFIT / 2) < 0.1
    evidence = {
        "the other distances set these places apart": HINT,
        "all others obey the triangle inequality": USUAL * bool(others_fit and zeros.sum() > 2),
    }
    readings = [
        Reading(False, "a distance", "--no-route=none", {"": USUAL}),
        Reading(True, "no route", "--no-route=0", evidence),
    ]
    # Among distances that obey no geometry, a few zeros are as likely as any other number.
    typical = np.median(values[:_SAMPLE][np.isfinite(values[:_SAMPLE])])
    if not others_fit and zeros.sum() <= 3 * np.sum((values > 0) & (values <= max(1, typical / 20))):
        return
    if choose(origin, f"zero between different places ({zeros.sum():,} pairs)", readings, findings):
        values[zeros] = np.inf


def _misfits(values: Floats, cells: NDArray[np.bool_]) -> Floats:
    """How far some of these cells are from fitting the others, as a share of a typical distance.

    For clients i, j and sites a, b, none of d(i, a), d(i, b), d(j, a) and d(j, b) exceeds the sum of the
    other three. The misfit of (i, a) is the excess that one in twenty (j, b) reach.
    """
    rows, columns = (slice(None, None, 1 + size // _SAMPLE) for size in values.shape)
    positions, misfits = np.flatnonzero(cells), [np.empty(0)]
    for position in positions[:: 1 + len(positions) // _SAMPLE]:
        i, a = divmod(position, values.shape[1])
        sides = np.array(
            np.broadcast_arrays(values[rows, columns], values[i, columns], values[rows, a, None])
        )
        sides = sides[:, ((sides > 0) & np.isfinite(sides)).all(axis=0)]
        if sides.size:
            excess = 2 * np.maximum(sides.max(axis=0), values[i, a]) - sides.sum(axis=0) - values[i, a]
            misfits.append(np.quantile(excess, [0.95]) / np.median(sides))
    return np.concatenate(misfits) if len(misfits) > 1 else np.zeros(1)
