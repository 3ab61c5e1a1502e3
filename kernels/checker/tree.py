"""Checking, in exact integer arithmetic, that a certificate's tree leaves no choice of p centers."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.certificates.certificate import LEAF, Certificate, InvalidProof
from kernels.checker.rows import Rows, within
from kernels.model import Case

_MAX_WEIGHT, _MAX_TERMS = 2**16 - 1, 2**20
"""With these, no total over a node's sum reaches 2**63 on fewer than 2**25 sites."""


class _Box(NamedTuple):
    """The solutions that open all sites in `must` and only sites in `may`, and obey the assumed rows."""

    must: NDArray[np.bool_]
    may: NDArray[np.bool_]
    assumptions: frozenset[int]


def check_tree(case: Case, certificate: Certificate, rows: Rows) -> None:
    """Raise `InvalidProof` unless the leaves cover all solutions and each leaf is ruled out."""
    sites = case.distances.sites
    branches = within(certificate, "node_branches", LEAF, 2 * (sites + len(rows.right)) - 1).tolist()
    if len(within(certificate, "node_sizes", 0, _MAX_TERMS)) != len(branches):
        raise InvalidProof("the nodes do not fit each other")
    if (certificate.kind == "lp") != (len(branches) == 1):
        raise InvalidProof(f"a proof of kind {certificate.kind} cannot have {len(branches)} nodes")
    pending = [_Box(np.isin(np.arange(sites), case.fixed), np.ones(sites, bool), frozenset())]
    for node, (used, weights) in enumerate(_terms(certificate, len(rows.right))):
        if not pending:
            raise InvalidProof(f"node {node} lies beyond the end of the tree")
        if not pending[-1].assumptions.issuperset(used[rows.assumed[used]].tolist()):
            raise InvalidProof(f"node {node} uses a row that no branch above it assumes")
        box = _shrunk(pending.pop(), case.p, weights @ rows.left[used], int(weights @ rows.right[used]))
        if (box is None) != (branches[node] == LEAF):
            raise InvalidProof(f"the sum of rows at node {node} does not show what the proof says")
        if box is not None:
            subject, first = divmod(branches[node], 2)
            children = _halves(box, subject, rows)
            pending += [children[1 - first], children[first]]
    if pending:
        raise InvalidProof("the tree ends before every branch is closed")


def _terms(certificate: Certificate, row_count: int) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64]]]:
    """Each node's rows and weights."""
    steps = within(certificate, "term_rows", 0, row_count - 1)
    weights = within(certificate, "term_weights", 0, _MAX_WEIGHT)
    sizes = np.asarray(certificate.node_sizes).tolist()
    if not len(steps) == len(weights) == sum(sizes):
        raise InvalidProof("the terms do not fit the nodes")
    end = 0
    for size in sizes:
        start, end = end, end + size
        used = steps[start:end].astype(np.int64).cumsum()
        if size and used[-1] >= row_count:
            raise InvalidProof("a term names a row that the proof does not have")
        yield used, weights[start:end].astype(np.int64)


def _halves(box: _Box, subject: int, rows: Rows) -> tuple[_Box, _Box]:
    """Two boxes that hold all of `box`: with no center in the subject, and with one."""
    row = subject - len(box.must)
    if row < 0:
        group = np.arange(len(box.must)) == subject
        with_center = box._replace(must=box.must | group, may=box.may | group)
    elif rows.assumed[row]:
        group = rows.left[[row]].toarray()[0] > 0
        with_center = box._replace(assumptions=box.assumptions | {row})
    else:
        raise InvalidProof(f"a node branches on row {row}, which is not a group of sites")
    return box._replace(must=box.must & ~group, may=box.may & ~group), with_center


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
    return box._replace(must=must, may=may)
