"""From a raw instance's lengths to an instance's fixed-point distances."""

import hashlib
import json
from collections.abc import Iterator
from numbers import Integral

import numpy as np

from jobs.errors import InputError
from jobs.instances.instance import Instance, Label
from jobs.instances.limits import ENTRY_BYTES, check_size
from jobs.instances.raw import MAX_DECIMALS, Lengths, RawInstance
from kernels.model import MAX_DISTANCE, UNREACHABLE, Distances, Ints, frozen
from kernels.model.blocks import row_blocks

_TILE = 256
# Shortest paths come 64 sources at a time.
_ROW_GROUP = 64


class Scaled:
    """A raw instance at a chosen resolution. Making one checks that its matrices will fit in memory."""

    def __init__(self, raw: RawInstance, decimals: int | None) -> None:
        self.raw = raw
        self.shape = clients, sites = len(raw.client_ids), len(raw.site_ids)
        self.own_between = raw.between is not None and raw.between is not raw.by_client
        matrices = [lengths for lengths in (raw.by_client, raw.between) if lengths]
        needed = max(MAX_DECIMALS + 1 if each.decimals is None else each.decimals for each in matrices)
        if decimals is None:
            decimals = min(needed, _decimals_that_fit(max(each.longest for each in matrices)))
        elif not isinstance(decimals, Integral) or not 0 <= decimals <= MAX_DECIMALS:
            raise InputError(f"{raw.origin}: `decimals` must be from 0 to {MAX_DECIMALS}, not {decimals!r}")
        self.decimals = int(decimals)
        self.rounded = decimals < needed
        self.check_size(symmetric=clients == sites)

    def size(self, symmetric: bool) -> int:
        """The bytes of all the matrices. One that is not symmetric is also kept transposed."""
        clients, sites = self.shape
        return ENTRY_BYTES * sites * (clients * (1 if symmetric else 2) + sites * self.own_between)

    def check_size(self, symmetric: bool) -> None:
        clients, sites = self.shape
        check_size(self.raw.origin, clients, sites, self.size(symmetric) - ENTRY_BYTES * clients * sites)

    def client_blocks(self) -> Iterator[Ints]:
        return self._blocks(self.raw.by_client, self.raw.client_ids)

    def between_blocks(self) -> Iterator[Ints]:
        assert self.raw.between
        return self._blocks(self.raw.between, self.raw.site_ids)

    def _blocks(self, lengths: Lengths, row_ids: tuple[Label, ...]) -> Iterator[Ints]:
        rows = np.arange(len(row_ids))
        for groups in row_blocks(-(-len(rows) // _ROW_GROUP), self.shape[1] * _ROW_GROUP):
            chosen = rows[groups.start * _ROW_GROUP : groups.stop * _ROW_GROUP]
            values = lengths.rows(chosen)
            if values.dtype.kind == "f" or self.decimals:
                with np.errstate(over="ignore"):
                    scaled = np.multiply(values, 10.0**self.decimals, dtype=float)
                np.floor(np.add(scaled, 0.5, out=scaled), out=scaled)
            else:
                scaled = values
            if float(scaled.max()) > MAX_DISTANCE:
                for row, site in np.argwhere((scaled > MAX_DISTANCE) & np.isfinite(values))[:1]:
                    raise self._too_long(row_ids[chosen[row]], self.raw.site_ids[site], values[row, site])
                scaled = np.minimum(scaled, UNREACHABLE)
            yield np.ascontiguousarray(scaled, np.int32)

    def _too_long(self, start: Label, end: Label, length: float) -> InputError:
        fix = "lower `decimals`" if length <= MAX_DISTANCE else "use a larger unit, or inf for no route"
        return InputError(
            f"{self.raw.origin}: the distance from {start!r} to {end!r} is {length:.12g}, and the most "
            f"that fits with {self.decimals} decimals is {MAX_DISTANCE / 10**self.decimals:.12g}; {fix}"
        )

    def in_memory(self, name: str) -> Instance:
        by_client = _gather(self.client_blocks(), self.shape)
        by_site = by_client
        if not is_symmetric(by_client):
            by_site = frozen(by_client.T)
        between = _gather(self.between_blocks(), (self.shape[1],) * 2) if self.own_between else None
        return self.instance(name, by_client, by_site, between)

    def instance(self, name: str, by_client: Ints, by_site: Ints, own_between: Ints | None) -> Instance:
        raw = self.raw
        if own_between is not None:
            between = own_between
        else:
            between = by_client if raw.between else frozen(np.empty((0, 0)))
        distinct = [by_client] if own_between is None else [by_client, between]
        facts = (self.decimals, raw.client_ids, raw.site_ids, between.shape, len(distinct))
        digest = hashlib.sha256(json.dumps(facts).encode())
        for matrix in distinct:
            digest.update(matrix.data)
        rounding = [f"Distances are rounded to {self.decimals} decimals."] if self.rounded else []
        return Instance(
            name,
            Distances(by_client, by_site, between),
            self.decimals,
            raw.client_ids,
            raw.site_ids,
            digest.hexdigest(),
            raw.p,
            raw.client_points,
            raw.site_points,
            raw.geographic,
            (*raw.notes, *rounding),
            complete=all(matrix.max() < UNREACHABLE for matrix in distinct),
            warnings=raw.warnings,
            unit=raw.unit,
        )


def _decimals_that_fit(longest: float) -> int:
    return max((d for d in range(MAX_DECIMALS + 1) if longest * 10**d <= MAX_DISTANCE), default=0)


def _gather(blocks: Iterator[Ints], shape: tuple[int, int]) -> Ints:
    matrix, row = np.empty(shape, np.int32), 0
    for block in blocks:
        matrix[row : row + len(block)] = block
        row += len(block)
    return frozen(matrix)


def is_symmetric(matrix: Ints) -> bool:
    """Compared in tiles, which stay in the processor's cache."""
    tiles = [slice(start, start + _TILE) for start in range(0, len(matrix), _TILE)]
    return matrix.shape[0] == matrix.shape[1] and all(
        np.array_equal(matrix[rows, columns], matrix[columns, rows].T)
        for index, rows in enumerate(tiles)
        for columns in tiles[index:]
    )
