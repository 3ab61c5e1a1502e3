"""Checking, in exact integer arithmetic, that a certificate's tree leaves no choice of p centers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.checker.rows import Rows, within
from kernels.model import Case
from kernels.prover.certificate import LEAF, Certificate, InvalidProof

_MAX_WEIGHT = 2**16 - 1


class _Box(NamedTuple):
    """The solutions that open every site marked in `must`, and only sites marked in `may`."""

    must: NDArray[np.bool_]
    may: NDArray[np.bool_]

    def where(self, site: int, is_open: bool) -> "_Box":
        must, may = self.must.copy(), self.may.copy()
        must[site] = may[site] = is_open
        return _Box(must, may)


def check_tree(case: Case, certificate: Certificate, rows: Rows) -> None:
    """Raise `InvalidProof` unless the leaves cover all solutions and each leaf is ruled out."""
    sites = case.distances.sites
    branches = within(certificate, "node_branches", LEAF, 2 * sites - 1).tolist()
    if len(within(certificate, "node_sizes", 0, len(rows.right))) != len(branches):
        raise InvalidProof("the nodes do not fit each other")
    if (certificate.kind == "lp") != (len(branches) == 1):
        raise InvalidProof(f"a proof of kind {certificate.kind} cannot have {len(branches)} nodes")
    pending = [_Box(np.isin(np.arange(sites), case.fixed), np.ones(sites, bool))]
    for number, (branch, (left, right)) in enumerate(zip(branches, _sums(certificate, rows), strict=True)):
        if not pending:
            raise InvalidProof(f"node {number} lies beyond the end of the tree")
        box = _shrunk(pending.pop(), case.p, left, right)
        if (box is None) != (branch == LEAF):
            raise InvalidProof(f"the sum of rows at node {number} does not show what the proof says")
        if box is not None:
            site, first = divmod(branch, 2)
            pending += [box.where(site, not first), box.where(site, bool(first))]
    if pending:
        raise InvalidProof("the tree ends before every branch is closed")


def _sums(certificate: Certificate, rows: Rows) -> Iterator[tuple[NDArray[np.int64], int]]:
    """Each node's weighted sum of rows. With 16-bit weights, no total of its entries comes near 2**63."""
    steps = within(certificate, "term_rows", 0, len(rows.right) - 1)
    weights = within(certificate, "term_weights", 0, _MAX_WEIGHT)
    sizes = np.asarray(certificate.node_sizes).tolist()
    if not len(steps) == len(weights) == sum(sizes):
        raise InvalidProof("the terms do not fit the nodes")
    end = 0
    for size in sizes:
        start, end = end, end + size
        numbers, factors = steps[start:end].astype(np.int64).cumsum(), weights[start:end].astype(np.int64)
        if size and numbers[-1] >= len(rows.right):
            raise InvalidProof("a term names a row that the proof does not have")
        yield factors @ rows.left[numbers], int(factors @ rows.right[numbers])


def _shrunk(box: _Box, p: int, left: NDArray[np.int64], right: int) -> _Box | None:
    """A box that holds all solutions in `box` with `left @ x >= right`; None if there are none."""
    undecided = np.flatnonzero(box.may & ~box.must)
    to_open = p - int(box.must.sum())
    if not 0 <= to_open <= len(undecided):
        return None
    ranked = undecided[np.argsort(-left[undecided])]
    best, rest = ranked[:to_open], ranked[to_open:]
    most = int(left[box.must].sum() + left[best].sum())
    if most < right:
        return None
    # The most that the left side can be with one of `rest` opened, or one of `best` closed, is one swap away.
    must, may = box.must.copy(), box.may.copy()
    may[rest] = most - left[best[-1]] + left[rest] >= right if len(best) else False
    must[best] = most - left[best] + left[rest[0]] < right if len(rest) else True
    return _Box(must, may)
