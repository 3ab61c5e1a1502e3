"""Checking the proofs of large cases, whose rows are stored as a client and two radii, not site by site."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kernels.certificates.certificate import Certificate, InvalidProof
from kernels.checker.rows import Rows, within
from kernels.model import NO_LIMIT, UNREACHABLE, Case, Longs, make_distances
from kernels.model.blocks import row_blocks
from kernels.model.covering import covering_count


def _balls(case: Case, certificate: Certificate) -> Longs:
    """(rows, 3). In every solution below the bound, each row's centers count k or more."""
    if not 0 < certificate.lower_bound <= case.unserved:
        raise InvalidProof(f"no solution can have the value {certificate.lower_bound}")
    balls = within(certificate, "balls", -1, 4 * UNREACHABLE).astype(np.int64)
    if (
        len(balls) % 3
        or not len(balls)
        or not 0 <= balls[::3].min() <= balls[::3].max() < case.distances.clients
    ):
        raise InvalidProof("the covering rows are damaged")
    clients, inner, outer = balls.reshape(-1, 3).T
    radii, rule = case.client_radii(certificate.lower_bound - 1)[clients], case.problem.row_check(case)
    if not (
        ((radii != NO_LIMIT) & (inner <= outer)).all()
        and hasattr(rule, "covering_holds")
        and rule.covering_holds(case.distances, clients, radii, inner, outer)
    ):
        raise InvalidProof(f"a covering row does not follow from the definition of {case.problem.name}")
    return balls.reshape(-1, 3)


def _left_sides(case: Case, balls: Longs) -> Iterator[NDArray[np.int32]]:
    for client, inner, outer in balls.tolist():
        distances = case.distances.by_client[client]
        yield (distances <= inner) * np.int32(covering_count(case.problem) - 1) + (distances <= outer)


def covering_rows(case: Case, certificate: Certificate) -> Rows:
    """The rows site by site, which takes much memory."""
    lefts = [sparse.csr_array(left[None]) for left in _left_sides(case, _balls(case, certificate))]
    return Rows(
        sparse.vstack(lefts, "csr"),
        np.full(len(lefts), covering_count(case.problem)),
        np.zeros(len(lefts), bool),
    )


def check_weighted_sum(case: Case, certificate: Certificate) -> None:
    """Raise `InvalidProof` unless no p sites meet the weighted sum of the rows."""
    balls, weights = (
        _balls(case, certificate),
        within(certificate, "term_weights", 0, 2**16 - 1).astype(np.int64),
    )
    if len(weights) != len(balls):
        raise InvalidProof("the weights do not fit the rows")
    total = np.zeros(case.distances.sites, np.int64)
    for left, weight in zip(_left_sides(case, balls), weights, strict=True):
        total += weight * left.astype(np.int64)
    free = np.sort(np.delete(total, list(case.fixed)))[::-1][: case.p - len(case.fixed)]
    if sum(total[list(case.fixed)].tolist()) + sum(free.tolist()) >= covering_count(case.problem) * int(
        weights.sum()
    ):
        raise InvalidProof("the sum of rows does not show what the proof says")


def checked_core(case: Case, certificate: Certificate) -> Case:
    """The p-center case on the certificate's clients and sites. Its bound holds for the whole case.

    That is so if each site can be replaced by one of the core that serves the same core clients, or more.
    """
    balls = _balls(case, certificate)
    sites = within(certificate, "core_sites", 0, case.distances.sites - 1).astype(np.int64)
    if case.problem.name != "pcp" or len(sites) < case.p or tuple(sites[: len(case.fixed)]) != case.fixed:
        raise InvalidProof("the core does not fit the case")
    served = np.zeros((-(-len(balls) // 8), case.distances.sites), np.uint8)
    matrix = np.empty((len(balls), len(sites)), np.int32)
    for row, (client, _, outer) in enumerate(balls.tolist()):
        distances = case.distances.by_client[client]
        served[row // 8] |= (distances <= outer).view(np.uint8) << np.uint8(row % 8)
        matrix[row] = distances[sites]
    radii = case.client_radii(certificate.lower_bound - 1)[balls[:, 0], None]
    servers = np.packbits(matrix <= radii, axis=1)
    sets = np.unique(served.T.copy().view(f"V{len(served)}")).view(np.uint8).reshape(-1, len(served))
    for some in row_blocks(len(sets), servers.shape[1]):
        # Per set of clients, a bit for each core site that serves all of them so far.
        able = np.full((len(sets[some]), servers.shape[1]), 255, np.uint8)
        for row in range(len(balls)):
            able[np.flatnonzero(sets[some, row // 8] & 1 << row % 8)] &= servers[row]
        if not able.any(axis=1).all():
            raise InvalidProof("a site outside the core serves clients that no site in it serves together")
    weights = None if case.weights is None else case.weights[balls[:, 0]]
    return replace(
        case, distances=make_distances(matrix), fixed=tuple(range(len(case.fixed))), weights=weights
    )
