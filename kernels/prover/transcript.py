"""Writing down a proof as it is found, in bounded memory."""

from array import array

import numpy as np

from kernels.certificates.certificate import ASSUMED, NO_TRIGGER, Certificate
from kernels.prover.separator import Row
from kernels.prover.weighing import Deduction

ROOM = 160 * 2**20
"""Bytes. A proof that outgrows this gives up its tree and keeps its rows, as one of kind `mip`."""
_ROW_OVERHEAD = 200


class Transcript:
    """The nodes of a tree in preorder, and the rows that they use."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[int, bool, bytes], int] = {}
        self._clients, self._row_bytes = array("i"), 0
        self._has_tree = True
        self._clear_tree()

    def _clear_tree(self) -> None:
        self._branches, self._sizes = array("i"), array("i")
        self._steps, self._weights = array("H"), array("H")

    @property
    def is_full(self) -> bool:
        return self._row_bytes > ROOM

    def add_node(self, branch: int, deduction: Deduction) -> None:
        numbers = np.array(
            [row.number if row.number >= 0 else self.number(row) for row in deduction.rows], int
        )
        if not self._has_tree:
            return
        order = numbers.argsort()
        steps = np.diff(numbers[order], prepend=0)
        if self._steps.typecode == "H" and steps.max(initial=0) >= 2**16:
            self._steps = array("i", self._steps)
        self._branches.append(branch)
        self._sizes.append(len(numbers))
        self._steps.frombytes(steps.astype(self._steps.typecode).tobytes())
        self._weights.frombytes(deduction.weights[order].astype(np.uint16).tobytes())
        if self._row_bytes + 8 * len(self._sizes) + (2 + self._steps.itemsize) * len(self._steps) > ROOM:
            self._has_tree = False
            self._clear_tree()

    def number(self, row: Row) -> int:
        """Give a row its place, which it shares with any equal one."""
        if row.client == ASSUMED and not self._has_tree:
            return 0
        coefficients = row.left.copy()
        if row.trigger != NO_TRIGGER:
            coefficients[row.trigger] += 2
        bits = np.packbits([coefficients >= 1, coefficients == 2], axis=1).tobytes()
        row.number = self._numbers.setdefault((row.trigger, row.client == ASSUMED, bits), len(self._numbers))
        if row.number == len(self._clients):
            self._clients.append(row.client)
            self._row_bytes += len(bits) + _ROW_OVERHEAD
        return row.number

    def certificate(self, lower_bound: int) -> Certificate:
        return Certificate(
            lower_bound,
            "mip" if not self._has_tree else "lp" if len(self._branches) == 1 else "tree",
            np.asarray(self._clients),
            np.array([trigger for trigger, _, _ in self._numbers], np.int32),
            np.frombuffer(b"".join(bits for _, _, bits in self._numbers), np.uint8),
            *map(np.asarray, (self._branches, self._sizes, self._steps, self._weights)),
        )
