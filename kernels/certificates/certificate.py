"""A proof of a lower bound, and its stored form. `docs/proofs.md` says how to read one."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Integers: TypeAlias = NDArray[np.integer[Any]]

FORMAT = 1

KINDS = ("lp", "tree", "mip")
"""One weighted sum of rows; a tree of such sums; rows alone, with a solver's word that they rule out all."""

LEAF = -1
NO_TRIGGER = -1
ASSUMED = -1


@dataclass(frozen=True, eq=False)
class Certificate:
    """Rows that any solution cheaper than `lower_bound` would obey, and a tree that shows that none does.

    A row says `sum(a[j] * x[j]) >= 2`, where x[j] is 1 for a center and each a[j] is 0, 1 or 2. A row with
    a trigger site t says `sum(a[j] * x[j]) >= 2 * x[t]`. All arrays have one dimension.
    """

    lower_bound: int
    kind: str
    row_clients: Integers
    """Per row, the client whose service it follows from, or `ASSUMED` for a row that a node branches on."""
    row_triggers: Integers
    """Per row, its trigger site or `NO_TRIGGER`."""
    row_bits: Integers
    """Bytes. Per row, `numpy.packbits` of `a >= 1` followed by `numpy.packbits` of `a == 2`."""
    node_branches: Integers
    """Per node in preorder, `LEAF` or `2 * subject + value`. The subject is a site, or the number of sites
    plus an assumed row, whose sites form a group. It has a center in the child of value 1, and none in the
    other. The child of the given value comes first."""
    node_sizes: Integers
    """Per node, how many of the terms, taken in order, are its own."""
    term_rows: Integers
    """Per term, a row, as the step from the row of the node's previous term (from 0 for its first)."""
    term_weights: Integers
    """Per term, the weight of that row in the node's sum."""

    def to_arrays(self) -> dict[str, Integers]:
        header = np.array([FORMAT, self.lower_bound, KINDS.index(self.kind)], np.int64)
        return {"header": header} | {name: getattr(self, name) for name in _ARRAYS}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "Certificate":
        """The inverse of `to_arrays`. Raises `InvalidProof` if the arrays cannot be a certificate."""
        for name in ("header", *_ARRAYS):
            if name not in arrays:
                raise InvalidProof(f"the certificate has no {name}")
        header = np.asarray(arrays["header"])
        if header.shape != (3,) or header.dtype.kind not in "iu" or not 0 <= header[2] < len(KINDS):
            raise InvalidProof("the certificate's header is damaged")
        version, lower_bound, kind = header.tolist()
        if version != FORMAT:
            raise InvalidProof(f"the certificate has format {version}, and this release reads {FORMAT}")
        return cls(lower_bound, KINDS[kind], *(np.asarray(arrays[name]) for name in _ARRAYS))


class InvalidProof(ValueError):
    """A certificate is malformed, or does not prove its bound."""


_ARRAYS = tuple(field.name for field in fields(Certificate))[2:]
