"""Checking, in exact integer arithmetic, that a certificate's tree leaves no choice of p centers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.certificates.certificate import LEAF, OPEN, Certificate, InvalidProof
from kernels.certificates.piece import OpenNode, packed, unpacked
from kernels.checker.rows import Rows, within
from kernels.model import Case

_MAX_WEIGHT, _MAX_TERMS = 2**16 - 1, 2**20
"""With these, an entry of a node's sum stays below 2**43, and its right side below 2**51."""


class _Box(NamedTuple):
    """The solutions that open all sites in `must`, only sites in `may`, and a site of each of `groups`."""

    must: NDArray[np.bool_]
    may: NDArray[np.bool_]
    groups: tuple[tuple[int, ...], ...]
    depth: int


def open_nodes(case: Case, certificate: Certificate, rows: Rows, roots: Sequence[OpenNode]) -> list[OpenNode]:
    """Follow the tree under each root in turn, and return the nodes that it leaves open under the last.

    Raises `InvalidProof` unless the leaves and those nodes cover the roots, and each leaf is ruled out.
    """
    sites = case.distances.sites
    branches = within(certificate, "node_branches", OPEN, 2 * (sites + len(rows.right)) - 1).tolist()
    if len(within(certificate, "node_sizes", 0, _MAX_TERMS)) != len(branches):
        raise InvalidProof("the nodes do not fit each other")
    groups = {row: rows.sites(row) for row in np.flatnonzero(rows.assumed).tolist()}
    waiting = list(reversed(roots))
    pending: list[_Box] = []
    left_open: list[OpenNode] = []
    for node, (used, weights) in enumerate(_terms(certificate, len(rows.right))):
        if not pending:
            if not waiting or left_open:
                raise InvalidProof(f"node {node} lies beyond the end of the tree")
            pending.append(_box_of(case, waiting.pop()))
        box = pending.pop()
        if branches[node] == OPEN:
            left_open.append(OpenNode(box.depth, packed(box.must), packed(~box.may), box.groups))
            continue
        if any(groups[row] not in box.groups for row in used[rows.assumed[used]].tolist()):
            raise InvalidProof(f"node {node} uses a row that no branch above it assumes")
        shrunk = _shrunk(box, case.p, weights @ rows.left[used], int(weights @ rows.right[used]))
        if (shrunk is None) != (branches[node] == LEAF):
            raise InvalidProof(f"the sum of rows at node {node} does not show what the proof says")
        if shrunk is not None:
            subject, first = divmod(branches[node], 2)
            children = _halves(shrunk._replace(depth=box.depth + 1), subject, groups)
            pending += [children[1 - first], children[first]]
    if pending or waiting:
        raise InvalidProof("the tree ends before every branch is closed")
    return left_open


def _box_of(case: Case, node: OpenNode) -> _Box:
    must = unpacked(node.centers, case.distances.sites)
    must[list(case.fixed)] = True
    return _Box(must, must | ~unpacked(node.closed, len(must)), node.groups, node.depth)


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


def _halves(box: _Box, subject: int, groups: dict[int, tuple[int, ...]]) -> tuple[_Box, _Box]:
    """Two boxes that hold all of `box`: with no center in the subject, and with one."""
    group, row = np.zeros_like(box.must), subject - len(box.must)
    if row < 0:
        group[subject] = True
        with_center = box._replace(must=box.must | group, may=box.may | group)
    elif row in groups:
        group[list(groups[row])] = True
        with_center = box._replace(groups=(*box.groups, groups[row]))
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
    # Python's integers cannot overflow.
    slack = sum(left[box.must].tolist()) + sum(left[best].tolist()) - right
    if slack < 0:
        return None
    # The most that the left side can be with one of `rest` opened, or one of `best` closed, is one swap away.
    must, may = box.must.copy(), box.may.copy()
    may[rest] = left[best[-1]] - left[rest] <= min(slack, 2**62) if len(best) else False
    must[best] = left[best] - left[rest[0]] > min(slack, 2**62) if len(rest) else True
    return box._replace(must=must, may=may)
