"""Whether a row or column of a matrix is a place, or holds postcodes, head counts, costs or coordinates."""

import re

import numpy as np

from jobs.instances.tables.numbers import Floats
from jobs.instances.tables.readings import DECISIVE, HINT, STRONG, USUAL, Findings, Reading, choose

_SAMPLE = 200
_PLACES = {"row": "client", "column": "site"}


def is_place(origin: str, kind: str, name: str, lines: Floats, at: int, findings: Findings) -> bool:
    """Whether `lines[at]`, a "row" or a "column" by `kind`, is like the others, which are distances."""
    line = lines[at, :_SAMPLE]
    others = np.delete(lines[:, :_SAMPLE], at, axis=0)[:: 1 + len(lines) // 30].T
    usable = np.isfinite(line) & (line != -1)
    line, others = line[usable], others[usable]
    others = others[:, (np.isfinite(others) & (others >= 0)).all(axis=0)]
    if len(line) < 4 or others.shape[1] < 2 or _has_no_route_code(line):
        return True
    readings = [
        Reading(True, f"a {_PLACES[kind]}", "--leave-out none", {"": USUAL}),
        Reading(False, f"no {_PLACES[kind]}", f"--leave-out {name!r}", _unlike(line, others, kind)),
    ]
    return choose(origin, f"the {kind} {name!r}", readings, findings)


def _has_no_route_code(line: Floats) -> bool:
    code = re.fullmatch(r"9{3,}|10{4,}|-9+", f"{line[np.abs(line).argmax()]:.0f}")
    return bool(code or line.max() > 1e9)


def _unlike(line: Floats, others: Floats, kind: str) -> dict[str, int]:
    """The evidence against `line`. `others` has a column for each place that it is compared with."""
    # By chance a line is whole as often as the share of whole numbers, to the power of its length.
    fractions = np.median((others % 1 > 0).mean(axis=0))
    long = len(line) >= (5 if kind == "column" else 7)
    whole = not (line % 1).any() and fractions > 0.6 and long
    ratio = np.median(np.abs(line)) / max(np.median(others), 1e-12)
    out_of_scale = not 1 / 15 <= ratio <= 15
    agreement = np.median([np.median(detours(column, others)) for column in others.T[:5]])
    others_agree = agreement <= 1.2 and others.shape[1] > 3
    stray = np.median(detours(line, others)) > 1.5
    finer = digits(line) >= max(4, digits(others) + 2) and np.abs(line).max() <= 180
    counts = line[0] <= 1 and (np.diff(line) == 1).all() and (whole or len(line) > 7)
    telling = others_agree and (kind == "column" or line.min() > others.max())
    facts = {
        "it counts up": DECISIVE * counts,
        "it alone has only whole numbers": STRONG * whole,
        "it looks like degrees": DECISIVE * (finer and np.ptp(line) < 0.2 * np.ptp(others)),
        "its numbers are all the same": HINT * (not np.ptp(line) and others_agree),
        "its numbers are of another size": HINT * (out_of_scale and (long or stray)),
        "no place could be at these distances": stray * (USUAL if out_of_scale else HINT * telling),
    }
    return {fact: int(score) for fact, score in facts.items()}


def detours(line: Floats, others: Floats) -> Floats:
    """For a = `line` and each column b: max |a - b| / min (a + b).

    Between distances to two places the triangle inequality keeps this at most 1.
    """
    a = line[:, None]
    return np.abs(a - others).max(axis=0) / np.maximum((a + others).min(axis=0), 1e-12)


def digits(values: Floats) -> int:
    """How many decimals most of the values have, up to 10."""
    return next((d for d in range(10) if np.mean(np.abs(values - values.round(d)) < 1e-12) > 0.5), 10)
