"""Checking the proofs of large cases, whose rows are stored as a client and two radii, not site by site."""

import numpy as np
from scipy import sparse

from kernels.certificates.certificate import Certificate, InvalidProof
from kernels.checker.rows import Rows, within
from kernels.model import NO_LIMIT, UNREACHABLE, Case, Longs
from kernels.model.blocks import tiles
from kernels.model.covering import covering_count
from kernels.model.sampling import core_case


def _clients(case: Case, certificate: Certificate) -> Longs:
    if not 0 < certificate.lower_bound <= case.unserved:
        raise InvalidProof(f"no solution can have the value {certificate.lower_bound}")
    balls = within(certificate, "balls", -1, 4 * UNREACHABLE).astype(np.int64)
    clients = balls[::3]
    if len(balls) % 3 or not len(balls) or not 0 <= clients.min() <= clients.max() < case.distances.clients:
        raise InvalidProof("the covering rows are damaged")
    return clients


def _balls(case: Case, certificate: Certificate) -> Longs:
    """(rows, 3). In every solution below the bound, each row's centers count k or more."""
    clients, balls = _clients(case, certificate), certificate.balls.astype(np.int64)
    inner, outer = balls[1::3], balls[2::3]
    radii, rule = case.client_radii(certificate.lower_bound - 1)[clients], case.problem.row_check(case)
    if not (
        ((radii != NO_LIMIT) & (inner <= outer)).all()
        and hasattr(rule, "covering_holds")
        and rule.covering_holds(case.distances, clients, radii, inner, outer)
    ):
        raise InvalidProof(f"a covering row does not follow from the definition of {case.problem.name}")
    return balls.reshape(-1, 3)


def covering_rows(case: Case, certificate: Certificate) -> Rows:
    """The rows site by site, which takes much memory."""
    lefts, count = [], covering_count(case.problem)
    for client, inner, outer in _balls(case, certificate).tolist():
        distances = case.distances.by_client[client][None]
        lefts.append(sparse.csr_array((distances <= inner) * np.int32(count - 1) + (distances <= outer)))
    return Rows(sparse.vstack(lefts, "csr"), np.full(len(lefts), count), np.zeros(len(lefts), bool))


def check_weighted_sum(case: Case, certificate: Certificate) -> None:
    """Raise `InvalidProof` unless no p sites meet the weighted sum of the rows."""
    balls, weights = (
        _balls(case, certificate),
        within(certificate, "term_weights", 0, 2**16 - 1).astype(np.int64),
    )
    if len(weights) != len(balls):
        raise InvalidProof("the weights do not fit the rows")
    total, count = np.zeros(case.distances.sites, np.int64), covering_count(case.problem)
    inner, outer = balls[:, 1:].T.clip(max=2**31 - 1).astype(np.int32)[:, :, None]
    for down, across in tiles(len(balls), len(total)):
        distances, some = case.distances.by_client[balls[down, 0], across], weights[down].astype(np.int32)
        # The sum over a tile's few rows fits in 32 bits.
        total[across] += np.einsum("i,ij", some, distances <= outer[down])
        if inner[down].max() >= 0:
            total[across] += (count - 1) * np.einsum("i,ij", some, distances <= inner[down]).astype(np.int64)
    free = np.sort(np.delete(total, list(case.fixed)))[::-1][: case.p - len(case.fixed)]
    if sum(total[list(case.fixed)].tolist()) + sum(free.tolist()) >= count * int(weights.sum()):
        raise InvalidProof("the sum of rows does not show what the proof says")


def checked_core(case: Case, certificate: Certificate) -> Case:
    """The case on the certificate's clients and sites. Its bound holds for the whole case.

    That is so if the core has every site, or in `pcp` if each site can be replaced by one of the core that
    serves the same core clients, or more.
    """
    clients = _clients(case, certificate)
    sites = within(certificate, "core_sites", 0, case.distances.sites - 1).astype(np.int64)
    if not case.p <= len(sites) == len(np.unique(sites)) or tuple(sites[: len(case.fixed)]) != case.fixed:
        raise InvalidProof("the core does not fit the case")
    core = core_case(case, clients, sites)
    if len(sites) < case.distances.sites:
        from kernels.checker.stand_ins import stand_for_all  # brings numba

        radii = case.client_radii(certificate.lower_bound - 1)[clients]
        if case.problem.name != "pcp" or not stand_for_all(case.distances, clients, radii, sites):
            raise InvalidProof("a site outside the core serves clients that no site in it serves together")
    return core
