"""Reading a certificate's rows, and checking each against the problem's definition or the rows before it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kernels.certificates.certificate import (
    ASSUMED,
    DERIVED,
    KINDS,
    Certificate,
    Integers,
    InvalidProof,
    stored_integers,
)
from kernels.model import NO_LIMIT, Case

_MAX_NUMBER = 2**15
"""With divisors, weights and numbers of parents up to this, and fewer than 2**25 sites, no sum overflows."""


class Rows(NamedTuple):
    """The inequalities `left @ x >= right`."""

    left: sparse.csr_array
    right: NDArray[np.int64]
    assumed: NDArray[np.bool_]
    """Marks the rows that only say that a group of sites has a center. The others hold for all solutions."""

    def proved(self) -> "Rows":
        return Rows(self.left[~self.assumed], self.right[~self.assumed], self.assumed[~self.assumed])

    def sites(self, row: int) -> tuple[int, ...]:
        return tuple(self.left.indices[self.left.indptr[row] : self.left.indptr[row + 1]].tolist())


def within(certificate: Certificate, name: str, least: int, most: int) -> Integers:
    """One of the certificate's arrays, provided that it is a list of integers in the given range."""
    values = stored_integers(vars(certificate), name)
    if len(values) and not least <= int(values.min()) <= int(values.max()) <= most:
        raise InvalidProof(f"{name} has an entry outside {least} to {most}")
    return values


def checked_rows(case: Case, certificate: Certificate) -> Rows:
    """The rows. Each is an assumption, or holds for every solution cheaper than the certificate's bound."""
    if certificate.kind not in KINDS:
        raise InvalidProof(f"{certificate.kind!r} is not a kind of proof")
    if not 0 <= certificate.lower_bound <= case.unserved:
        raise InvalidProof(f"no solution can have the value {certificate.lower_bound}")
    sites, radii = case.distances.sites, case.client_radii(certificate.lower_bound - 1)
    clients = within(certificate, "row_clients", DERIVED, case.distances.clients - 1)
    rights = within(certificate, "row_rights", -(2**15), 2**15).astype(np.int64)
    sizes = within(certificate, "row_sizes", 0, sites).astype(np.int64)
    columns = within(certificate, "entry_sites", 0, sites - 1).astype(np.int32)
    values = within(certificate, "entry_values", -128, 127).astype(np.int8)
    if not len(clients) == len(rights) == len(sizes) or not len(columns) == len(values) == sizes.sum():
        raise InvalidProof("the rows do not fit each other")
    matrix = sparse.csr_array((values, columns, np.append(0, sizes.cumsum())), (len(clients), sites))
    if not matrix.has_canonical_format:
        raise InvalidProof("the sites of a row are not in rising order")

    _check_cuts(certificate, matrix, rights)
    row_holds = case.problem.row_check(case).row_holds
    for number in np.flatnonzero(clients != DERIVED).tolist():
        client, right = int(clients[number]), int(rights[number])
        entries = slice(matrix.indptr[number], matrix.indptr[number + 1])
        if client == ASSUMED:
            if right <= 0 or (values[entries] != right).any():
                raise InvalidProof(f"row {number} is assumed, but is not a group of sites")
            continue
        left = np.zeros(sites, np.int64)
        left[columns[entries]] = values[entries]
        radius = int(radii[client])
        if radius == NO_LIMIT or not row_holds(case.distances, radius, client, left, right):
            raise InvalidProof(f"row {number} does not follow from the definition of {case.problem.name}")
    return Rows(matrix, rights, clients == ASSUMED)


def _check_cuts(certificate: Certificate, left: sparse.csr_array, right: NDArray[np.int64]) -> None:
    """Raise `InvalidProof` unless each `DERIVED` row holds for all x of 0s and 1s that obey its parents.

    Let the parents' weighted sum be s @ x >= t, and the cut c @ x >= r with the divisor D. As 0 <= x <= 1,
    D c @ x is at least t - sum(max(0, s - D c)). If that is above D (r - 1), then the whole number
    c @ x is above r - 1, and the cut holds.
    """
    clients = np.asarray(certificate.row_clients)
    cuts = np.flatnonzero(clients == DERIVED)
    divisors = within(certificate, "cut_divisors", 1, _MAX_NUMBER).astype(np.int64)
    sizes = within(certificate, "cut_sizes", 0, _MAX_NUMBER).astype(np.int64)
    parents = within(certificate, "parent_rows", 0, len(right) - 1).astype(np.int64)
    weights = within(certificate, "parent_weights", 0, _MAX_NUMBER).astype(np.int64)
    if not len(cuts) == len(divisors) == len(sizes) or not len(parents) == len(weights) == sizes.sum():
        raise InvalidProof("the cuts do not fit their parents")
    if not len(cuts):
        return
    children = cuts.repeat(sizes)
    if len(wrong := children[(parents >= children) | (clients[parents] == ASSUMED)]):
        raise InvalidProof(f"row {wrong[0]} is a cut from a row that is not proved before it")
    sums = sparse.csr_array((weights, parents, np.append(0, sizes.cumsum())), (len(cuts), len(right)))
    excess = sums @ left.astype(np.int64) - left[cuts].astype(np.int64).multiply(divisors[:, None])
    least = sums @ right - excess.maximum(0).sum(axis=1)
    if len(wrong := cuts[least <= divisors * (right[cuts] - 1)]):
        raise InvalidProof(f"row {wrong[0]} is a cut that does not follow from its parents")
