"""A proof of a lower bound, and its stored form. `docs/proofs.md` says how to read one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.integer[Any]]

FORMAT = 3
"""Format 3 adds cuts. A certificate without any is still written in format 2."""

KINDS = ("lp", "tree", "mip", "piece", "cover")
"""One weighted sum of rows; a tree of such sums; rows with the unchecked claim that no solution obeys them,
which only format 1 has; a part of a tree, which proves nothing without the other parts; one weighted sum of
covering rows."""

LEAF, OPEN = -1, -2
"""In `node_branches`: a node that holds no solution, and a node that is left to another piece."""
ASSUMED = -1
"""In `row_clients`: the row says that a group of sites has a center, and holds only under that branch."""
DERIVED = -2
"""In `row_clients`: the row is a cut, which follows from earlier rows because x is whole."""


class InvalidProof(ValueError):
    """A certificate is malformed, or does not prove its bound."""


class UncheckedClaim(InvalidProof):
    """A certificate of the kind `mip`: its rows are valid, but nothing shows that they prove the bound."""


def _empty() -> Integers:
    return np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False)
class Certificate:
    """Rows that any solution cheaper than `lower_bound` would obey, and a tree that shows that none does.

    A row says `left @ x >= right`, where x[j] is 1 if site j is a center. All arrays have one dimension.
    """

    lower_bound: int
    kind: str
    row_clients: Integers
    """Per row, the client whose service it follows from, or `ASSUMED` or `DERIVED`."""
    row_rights: Integers
    row_sizes: Integers
    """Per row, how many of the entries, taken in order, are its own."""
    entry_sites: Integers
    """Per nonzero entry of a left side, its site. The sites of a row are in rising order."""
    entry_values: Integers
    node_branches: Integers
    """Per node in preorder, `LEAF`, `OPEN` or `2 * subject + value`. The subject is a site, or the number of
    sites plus an assumed row, whose sites form a group. It has a center in the child of value 1, and none in
    the other. The child of the given value comes first."""
    node_sizes: Integers
    """Per node, how many of the terms, taken in order, are its own."""
    term_rows: Integers
    """Per term, a row, as the step from the row of the node's previous term (from 0 for its first)."""
    term_weights: Integers
    """Per term, the multiplier of that row in the node's sum."""
    cut_divisors: Integers = field(default_factory=_empty)
    """Per `DERIVED` row, what the weighted sum of its parents is divided by before it is rounded."""
    cut_sizes: Integers = field(default_factory=_empty)
    """Per `DERIVED` row, how many of the parents, taken in order, are its own."""
    parent_rows: Integers = field(default_factory=_empty)
    parent_weights: Integers = field(default_factory=_empty)
    balls: Integers = field(default_factory=_empty)
    """Per covering row, its client, its inner radius and its outer radius."""
    core_sites: Integers = field(default_factory=_empty)
    """If there are any, the rows and the tree number the clients of `balls` and these sites."""

    def to_arrays(self) -> dict[str, Integers]:
        version = FORMAT if len(self.cut_sizes) else 2
        header = np.array([version, self.lower_bound, KINDS.index(self.kind)], np.int64)
        return {"header": header} | {
            name: getattr(self, name) for name in _names(version, len(self.balls) > 0)
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "Certificate":
        """The inverse of `to_arrays`. Raises `InvalidProof` if the arrays cannot be a certificate."""
        header = stored_integers(arrays, "header")
        if len(header) != 3 or not 0 <= header[2] < len(KINDS):
            raise InvalidProof("the certificate's header is damaged")
        version, lower_bound, kind = header.tolist()
        if version == 1:
            arrays = {**arrays, **_rows_of_format_1(arrays)}
        elif not 1 < version <= FORMAT:
            raise InvalidProof(f"the certificate has format {version}, and this release reads up to {FORMAT}")
        names = _names(version, "balls" in arrays)
        return cls(lower_bound, KINDS[kind], **{name: stored_integers(arrays, name) for name in names})


_CUTS, _CORE = ("cut_divisors", "cut_sizes", "parent_rows", "parent_weights"), ("balls", "core_sites")
_ARRAYS = tuple(each.name for each in fields(Certificate)[2:] if each.name not in _CUTS + _CORE)


def _names(version: int, has_balls: bool) -> tuple[str, ...]:
    return _ARRAYS + _CUTS * (version >= 3) + _CORE * has_balls


def cover_certificate(lower_bound: int, balls: Integers, weights: Integers) -> Certificate:
    """From (rows, 3) covering rows and a weight for each."""
    arrays = dict.fromkeys(_ARRAYS, _empty()) | {"term_weights": weights, "balls": balls.ravel()}
    return Certificate(lower_bound, "cover", **arrays)


def stored_integers(arrays: Mapping[str, Any], name: str) -> Integers:
    """One of the arrays, provided that it is there and is a list of integers."""
    if name not in arrays:
        raise InvalidProof(f"the certificate has no {name}")
    values = np.asarray(arrays[name])
    if values.ndim != 1 or values.dtype.kind not in "iu":
        raise InvalidProof(f"{name} is not a list of integers")
    return values


def _rows_of_format_1(arrays: Mapping[str, Any]) -> dict[str, Integers]:
    """A row of format 1 says `a @ x >= 2`, or with a trigger site t, `a @ x >= 2 * x[t]`.

    Each a[j] is 0, 1 or 2, and is stored as one bit for a[j] >= 1 and one for a[j] = 2.
    """
    triggers, bits = stored_integers(arrays, "row_triggers"), stored_integers(arrays, "row_bits")
    width = len(bits) // max(1, 2 * len(triggers))
    if len(bits) != 2 * width * len(triggers) or (triggers >= 8 * width).any():
        raise InvalidProof("the rows do not fit each other")
    sites, values = [np.zeros(0, np.int32)], [np.zeros(0, np.int8)]
    for trigger, planes in zip(triggers, bits.astype(np.uint8).reshape(len(triggers), 2, width), strict=True):
        left = np.unpackbits(planes, axis=1).sum(axis=0, dtype=np.int8)
        if trigger >= 0:
            left[trigger] -= 2
        sites.append(np.flatnonzero(left).astype(np.int32))
        values.append(left[sites[-1]])
    return {
        "row_rights": np.where(triggers >= 0, 0, 2),
        "row_sizes": np.array([len(row) for row in sites[1:]], np.int32),
        "entry_sites": np.concatenate(sites),
        "entry_values": np.concatenate(values),
    }
