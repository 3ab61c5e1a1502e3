"""Reading a certificate's rows, and checking each against the problem's definition."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from kernels.certificates.certificate import ASSUMED, KINDS, NO_TRIGGER, Certificate, Integers, InvalidProof
from kernels.model import UNREACHABLE, Case


class Rows(NamedTuple):
    """The inequalities `left @ x >= right`."""

    left: sparse.csr_array
    right: NDArray[np.int64]
    assumed: NDArray[np.bool_]
    """Marks the rows that only say that a group of sites has a center. The others hold for all solutions."""

    def proved(self) -> "Rows":
        return Rows(self.left[~self.assumed], self.right[~self.assumed], self.assumed[~self.assumed])


def within(certificate: Certificate, name: str, least: int, most: int) -> Integers:
    """One of the certificate's arrays, provided that it is a list of integers in the given range."""
    values = np.asarray(getattr(certificate, name))
    if values.ndim != 1 or values.dtype.kind not in "iu":
        raise InvalidProof(f"{name} is not a list of integers")
    if len(values) and not least <= int(values.min()) <= int(values.max()) <= most:
        raise InvalidProof(f"{name} has an entry outside {least} to {most}")
    return values


def checked_rows(case: Case, certificate: Certificate) -> Rows:
    """The rows. Each is an assumption, or holds for every solution cheaper than the certificate's bound."""
    if certificate.kind not in KINDS:
        raise InvalidProof(f"{certificate.kind!r} is not a kind of proof")
    if not 0 <= certificate.lower_bound <= UNREACHABLE:
        raise InvalidProof(f"no solution can have the value {certificate.lower_bound}")
    sites, radius = case.distances.sites, certificate.lower_bound - 1
    clients = within(certificate, "row_clients", ASSUMED, case.distances.clients - 1).tolist()
    triggers = within(certificate, "row_triggers", NO_TRIGGER, sites - 1).tolist()
    bits, width = within(certificate, "row_bits", 0, 255).astype(np.uint8), -(-sites // 8)
    if len(triggers) != len(clients) or len(bits) != 2 * width * len(clients):
        raise InvalidProof("the rows do not fit each other or the number of sites")

    row_holds = case.problem.row_holds
    columns, entries = [np.zeros(0, np.int32)], [np.zeros(0, np.int8)]
    for number, planes in enumerate(bits.reshape(-1, 2, width)):
        coefficients = np.unpackbits(planes, axis=1, count=sites).sum(axis=0, dtype=np.int8)
        trigger = None if triggers[number] == NO_TRIGGER else triggers[number]
        if clients[number] == ASSUMED:
            if trigger is not None or (coefficients == 1).any():
                raise InvalidProof(f"row {number} is assumed, but is not a group of sites")
        elif not row_holds(case.distances, radius, clients[number], coefficients, trigger):
            raise InvalidProof(f"row {number} does not follow from the definition of {case.problem.name}")
        if trigger is not None:
            coefficients[trigger] -= 2
        columns.append(np.flatnonzero(coefficients).astype(np.int32))
        entries.append(coefficients[columns[-1]])
    starts = np.cumsum([len(line) for line in columns])
    left = sparse.csr_array((np.concatenate(entries), np.concatenate(columns), starts), (len(clients), sites))
    return Rows(left, np.where(np.equal(triggers, NO_TRIGGER), 2, 0), np.equal(clients, ASSUMED))
