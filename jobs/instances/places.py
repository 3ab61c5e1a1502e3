"""The distances of a map or a network that is too large for a matrix."""

import hashlib
from collections import OrderedDict
from threading import Lock
from typing import Any

import numpy as np

from jobs.instances.raw import Lengths, Space
from jobs.instances.resolution import Resolution
from kernels.model import Ints
from kernels.model.on_demand import Indices

_TILE = 2**15
"""Entries that are computed at a time, so that the temporary arrays stay in the processor's cache."""
_KEPT_LINES = 3000
_KEPT_BYTES = {True: 500 * 2**20, False: 200 * 2**20}
"""By whether distances are shortest paths, which cost far more to compute again."""


class RoundedPlaces:
    """A `Space` in fixed point, rounded by the code that rounds matrices.

    A line is the distances from one place to all, or from all to one. The most recently used are kept.
    """

    def __init__(self, space: Space, resolution: Resolution, longest: float, decimals: int | None) -> None:
        self._definition = space, resolution, longest, decimals
        self._space, self._resolution = space, resolution
        self._lengths = Lengths(np.asarray, longest, decimals)
        self._lines: OrderedDict[tuple[int, bool], Ints] = OrderedDict()
        self._lock = Lock()
        self.is_network = space.is_network

    def __reduce__(self) -> tuple[Any, ...]:
        return RoundedPlaces, self._definition

    def digest(self) -> str:
        digest = hashlib.sha256(repr(self._resolution.scale).encode())
        for item in self._space.definition():
            digest.update(item.encode() if isinstance(item, str) else np.asarray(item, "<f8").tobytes())
        return digest.hexdigest()

    def block(self, starts: Indices, ends: Indices) -> Ints:
        inward = len(ends) < len(starts)
        if self._space.is_network and max(len(starts), len(ends)) <= _KEPT_LINES:
            inward = self._missing(ends, True) < self._missing(starts, False)
        few, many = (ends, starts) if inward else (starts, ends)
        block = np.empty((len(few), len(many)), np.int32)
        if self._space.is_network or 2 * len(many) > self._space.size(inward):
            for row, place in zip(block, few.tolist(), strict=True):
                self._line(place, inward).take(many, out=row, mode="clip")
        else:
            self._fill(block, few, many, inward)
        return block.T if inward else block

    def _missing(self, places: Indices, inward: bool) -> int:
        inward &= not self._space.is_symmetric
        return sum((place, inward) not in self._lines for place in places.tolist())

    def _line(self, place: int, inward: bool) -> Ints:
        key, size = (place, inward and not self._space.is_symmetric), self._space.size(inward)
        with self._lock:
            if (line := self._lines.pop(key, None)) is None:
                line = np.empty(size, np.int32)
                self._fill(line[None], np.array([place]), None, inward)
            self._lines[key] = line
            if len(self._lines) > min(_KEPT_LINES, _KEPT_BYTES[self._space.is_network] // line.nbytes):
                self._lines.popitem(last=False)
        return line

    def _fill(self, block: Ints, few: Indices, many: Indices | None, inward: bool) -> None:
        """`many` is None for all places."""
        width = block.shape[1]
        step = width if self._space.is_network else max(_TILE // max(1, len(few)), 512)
        for first in range(0, width, step):
            tile = slice(first, min(first + step, width))
            ends = tile if many is None else many[tile].astype(np.intp)
            block[:, tile] = self._resolution.scaled(
                self._space.lengths(few.astype(np.intp), ends, inward), self._lengths
            )
