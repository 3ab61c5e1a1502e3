"""Writing down the steps of a proof as they are found."""

from array import array

import numpy as np

from kernels.certificates.certificate import ASSUMED, OPEN, Certificate
from kernels.prover.deduction import Deduction
from kernels.prover.separator import CUT_DIVISOR, Row

_ROW_OVERHEAD = 200
"""The bytes that Python takes to remember a row."""


class Recorder:
    """The nodes of a tree in preorder, and the rows that they use."""

    def __init__(self, sites: int) -> None:
        self._numbers: dict[tuple[bool, int, bytes, bytes], int] = {}
        self._clients, self._row_bytes = array("i"), 0
        self._site_type = np.min_scalar_type(sites)
        self._branches, self._sizes = array("i"), array("i")
        self._steps, self._weights = array("H"), array("H")
        self._cut_sizes, self._parents, self._parent_weights = array("H"), array("i"), array("B")
        self._token = object()

    @property
    def nodes(self) -> int:
        return len(self._branches)

    @property
    def size(self) -> int:
        """In bytes."""
        return self._row_bytes + 8 * self.nodes + (2 + self._steps.itemsize) * len(self._steps)

    def add_node(self, branch: int, deduction: Deduction) -> None:
        token = self._token
        numbers = np.array(
            [row.number if row.numbered_by is token else self.number(row) for row in deduction.rows], int
        )
        order = numbers.argsort()
        steps = np.diff(numbers[order], prepend=0)
        if self._steps.typecode == "H" and len(self._clients) >= 2**16:
            self._steps = array("i", self._steps)
        self._branches.append(branch)
        self._sizes.append(len(numbers))
        self._steps.frombytes(steps.astype(self._steps.typecode).tobytes())
        self._weights.frombytes(deduction.weights[order].astype(np.uint16).tobytes())

    def add_open_node(self) -> None:
        self._branches.append(OPEN)
        self._sizes.append(0)

    def number(self, row: Row) -> int:
        """Give a row its place, which it shares with any equal one. A cut's parents come before it."""
        if row.numbered_by is self._token:
            return row.number
        sites = row.left.nonzero()[0]
        entries = sites.astype(self._site_type).tobytes(), row.left[sites].tobytes()
        key = row.client == ASSUMED, row.right, *entries
        parents = [] if key in self._numbers else [self.number(parent) for parent in row.parents]
        if key not in self._numbers:
            if parents:
                self._parents.extend(parents)
                self._parent_weights.frombytes(row.weights)
                self._cut_sizes.append(len(parents))
            self._numbers[key] = len(self._numbers)
            self._clients.append(row.client)
            self._row_bytes += sum(map(len, entries)) + 5 * len(parents) + _ROW_OVERHEAD
        row.number, row.numbered_by = self._numbers[key], self._token
        return row.number

    def certificate(self, lower_bound: int, kind: str) -> Certificate:
        divisors = array("B", [CUT_DIVISOR]) * len(self._cut_sizes)
        return Certificate(
            lower_bound,
            kind,
            np.asarray(self._clients),
            np.array([right for _, right, _, _ in self._numbers], np.int32),
            np.array([len(values) for _, _, _, values in self._numbers], np.int32),
            np.frombuffer(b"".join(sites for _, _, sites, _ in self._numbers), self._site_type),
            np.frombuffer(b"".join(values for _, _, _, values in self._numbers), np.int8),
            *map(np.asarray, (self._branches, self._sizes, self._steps, self._weights)),
            *map(np.asarray, (divisors, self._cut_sizes, self._parents, self._parent_weights)),
        )
