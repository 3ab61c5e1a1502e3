"""Writing down a proof as it is found."""

from array import array
from collections.abc import Sequence

import numpy as np

from kernels.prover.certificate import Certificate, Integers
from kernels.prover.separator import Row


class Transcript:
    """The nodes of a tree in preorder, and the rows that they use."""

    def __init__(self) -> None:
        self._numbers: dict[tuple[int, bytes], int] = {}
        self._clients = array("i")
        self._branches, self._sizes = array("i"), array("i")
        self._rows, self._weights = array("i"), array("H")

    def add_node(self, branch: int, rows: Sequence[Row], weights: Integers) -> None:
        numbers = np.array([self._number(row) for row in rows], np.int32)
        order = numbers.argsort()
        self._branches.append(branch)
        self._sizes.append(len(rows))
        self._rows.frombytes(np.diff(numbers[order], prepend=0).astype(np.int32).tobytes())
        self._weights.frombytes(weights[order].astype(np.uint16).tobytes())

    def _number(self, row: Row) -> int:
        bits = np.packbits([row.coefficients >= 1, row.coefficients == 2], axis=1).tobytes()
        number = self._numbers.setdefault((row.trigger, bits), len(self._numbers))
        if number == len(self._clients):
            self._clients.append(row.client)
        return number

    def certificate(self, lower_bound: int) -> Certificate:
        return Certificate(
            lower_bound,
            "lp" if len(self._branches) == 1 else "tree",
            np.array(self._clients),
            np.array([trigger for trigger, _ in self._numbers], np.int32),
            np.frombuffer(b"".join(bits for _, bits in self._numbers), np.uint8),
            *map(np.array, (self._branches, self._sizes, self._rows, self._weights)),
        )
