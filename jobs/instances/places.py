"""The distances of a map or a network that is too large for a matrix."""

import hashlib
from threading import Lock
from typing import Any

import numpy as np

from jobs.instances.raw import Indices, Lengths, Points, Space
from jobs.instances.resolution import Resolution
from kernels.model import Ints

_TILE = 2**15
"""Entries that are computed at a time, so that the temporary arrays stay in the processor's cache."""
_KEPT_LINES = 1500
_KEPT_BYTES = 640 * 2**20


class RoundedPlaces:
    """A `Space` in fixed point, rounded by the code that rounds matrices.

    A line is the distances from one place to all, or from all to one. A network keeps the most recently used.
    """

    def __init__(self, space: Space, resolution: Resolution, longest: float, decimals: int | None) -> None:
        self._definition = space, resolution, longest, decimals
        self._space, self._resolution = space, resolution
        self._lengths = Lengths(np.asarray, longest, decimals)
        self._lines: dict[tuple[int, bool], Ints] = {}
        self._lock = Lock()
        self.is_network = space.is_network

    def __reduce__(self) -> tuple[Any, ...]:
        return RoundedPlaces, self._definition

    def digest(self) -> str:
        digest = hashlib.sha256(repr(self._resolution.scale).encode())
        for item in self._space.definition():
            digest.update(item.encode() if isinstance(item, str) else np.asarray(item, "<f8").tobytes())
        return digest.hexdigest()

    def block(self, starts: Any, ends: Any) -> Ints:
        inward = len(ends) < len(starts)
        if self._space.is_network and max(len(starts), len(ends)) <= _KEPT_LINES:
            inward = self._missing(ends, True) <= self._missing(starts, False)
        few, many = (ends, starts) if inward else (starts, ends)
        block = (self._from_lines if self.is_network else self._computed)(
            few.astype(np.intp), np.require(many, np.intp, ["C", "W"]), inward
        )
        return block.T if inward else block

    def _computed(self, few: Indices, many: Indices, inward: bool) -> Ints:
        if (block := self._space.scaled(few, many, inward, self._resolution.scale)) is not None:
            return block
        block, step = np.empty((len(few), len(many)), np.int32), max(_TILE // max(1, len(few)), 512)
        for first in range(0, len(many), step):
            block[:, first : first + step] = self._rounded(few, many[first : first + step], inward)
        return block

    def _from_lines(self, few: Indices, many: Indices, inward: bool) -> Ints:
        block = np.empty((len(few), len(many)), np.int32)
        for row, place in zip(block, few.tolist(), strict=True):
            self._line(place, inward).take(many, out=row, mode="clip")
        return block

    def _missing(self, places: Indices, inward: bool) -> int:
        inward &= not self._space.is_symmetric
        return sum((place, inward) not in self._lines for place in places.tolist())

    def _line(self, place: int, inward: bool) -> Ints:
        key = place, inward and not self._space.is_symmetric
        with self._lock:
            if (line := self._lines.pop(key, None)) is None:
                line = self._rounded(np.array([place]), slice(None), inward)[0].astype(np.int32)
            self._lines[key] = line
            if len(self._lines) > min(_KEPT_LINES, _KEPT_BYTES // line.nbytes):
                # Any of the older half. The very oldest is what a pass over too many lines wants next.
                del self._lines[list(self._lines)[place * 7919 % (1 + len(self._lines) // 2)]]
        return line

    def _rounded(self, few: Indices, many: Indices | slice, inward: bool) -> Points:
        return self._resolution.scaled(self._space.lengths(few, many, inward), self._lengths)
