"""From a raw instance's lengths to an instance's fixed-point distances."""

import hashlib
import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import fields, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.errors import InputError
from jobs.instances import limits
from jobs.instances.instance import Instance, Label
from jobs.instances.limits import ENTRY_BYTES, check_places, check_size
from jobs.instances.places import RoundedPlaces
from jobs.instances.raw import Lengths, RawInstance
from jobs.instances.resolution import choose_resolution
from jobs.instances.weights import with_weights
from kernels.model import MAX_DISTANCE, UNREACHABLE, Distances, Ints, frozen
from kernels.model.blocks import row_blocks
from kernels.model.on_demand import OnDemand, distances_on_demand

Matrix: TypeAlias = NDArray[Any]
Store: TypeAlias = Callable[[Iterable[Matrix], tuple[int, int]], Matrix]
"""Makes a read-only matrix of the given shape from blocks of its rows."""

_FEW_SITES = 5000
"""The distances between this many sites take 100 MB, and are kept whether or not they are wanted."""
_FEW_UNITS = 100
"""In a graph with only short whole paths, no small core of clients decides a case."""
_TILE = 256
# Shortest paths come 64 sources at a time.
_ROW_GROUP = 64


class Scaled:
    """A raw instance at a chosen resolution. Making one checks that its matrices will fit in memory."""

    def __init__(
        self, raw: RawInstance, decimals: int | None, site_matrix: bool = True, force_matrix: bool = False
    ) -> None:
        self.shape = clients, sites = len(raw.client_ids), len(raw.site_ids)
        # Chosen before the site distances are left out, so that the others are the same either way.
        self.resolution = choose_resolution(raw, decimals)
        self.decimals = self.resolution.decimals
        self.own_between = raw.between is not None and raw.between is not raw.by_client
        self.on_demand = not force_matrix and self._is_large(raw, site_matrix)
        if self.own_between and not site_matrix and sites > _FEW_SITES and not self.on_demand:
            raw, self.own_between = replace(raw, between=None), False
        self.raw = raw
        if self.on_demand:
            check_places(raw.origin, max(self.shape))
        else:
            self.check_size(symmetric=clients == sites)

    def _is_large(self, raw: RawInstance, site_matrix: bool) -> bool:
        """Whether distances can be computed on demand, and a matrix would take too much time or memory."""
        (clients, sites), lengths = self.shape, raw.by_client
        if not (lengths.selection and raw.between and raw.between.selection):
            return False
        # A network's matrix takes a shortest-path search per client, however few the sites are.
        is_slow = lengths.selection.space.is_network and clients > limits.MATRIX_NODES
        has_many_ties = lengths.decimals == 0 and lengths.longest < _FEW_UNITS
        most = limits.MATRIX_ENTRIES // (1 if clients == sites else 4)
        return (
            sites * max(clients, sites if site_matrix else 0) > most
            or clients > limits.MAX_CLIENTS
            or (is_slow and not has_many_ties)
        )

    def size(self, symmetric: bool) -> int:
        """The bytes of all the matrices. One that is not symmetric is also kept transposed."""
        clients, sites = self.shape
        copies = 2 if self.resolution.is_coarse else 1
        return (
            ENTRY_BYTES * sites * (clients * (copies + (not symmetric)) + sites * copies * self.own_between)
        )

    def check_size(self, symmetric: bool) -> None:
        clients, sites = self.shape
        check_size(self.raw.origin, clients, sites, self.size(symmetric) - ENTRY_BYTES * clients * sites)

    def _blocks(self, lengths: Lengths, row_ids: tuple[Label, ...], rounded: bool) -> Iterator[Matrix]:
        rows = np.arange(len(row_ids))
        for groups in row_blocks(-(-len(rows) // _ROW_GROUP), self.shape[1] * _ROW_GROUP):
            chosen = rows[groups.start * _ROW_GROUP : groups.stop * _ROW_GROUP]
            values = self.resolution.kept(lengths.rows(chosen))
            if not rounded:
                yield np.ascontiguousarray(values, np.float32)
                continue
            scaled = self.resolution.scaled(values, lengths)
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
        return self.instance(name, _gather)

    def instance(self, name: str, store: Store) -> Instance:
        if self.on_demand:
            return self._on_demand(name)
        raw, (clients, sites) = self.raw, self.shape
        tables = [(raw.by_client, raw.client_ids)]
        if raw.between and self.own_between:
            tables.append((raw.between, raw.site_ids))

        def stored_tables(rounded: bool) -> list[Matrix]:
            return [store(self._blocks(each, ids, rounded), (len(ids), sites)) for each, ids in tables]

        distinct = stored_tables(rounded=True)
        by_client = by_site = distinct[0]
        if not is_symmetric(by_client):
            self.check_size(symmetric=False)
            columns = (frozen(by_client[:, block].T) for block in row_blocks(sites, clients))
            by_site = store(columns, (sites, clients))
        between = distinct[-1] if raw.between else frozen(np.empty((0, 0)))
        facts = (self.decimals, raw.client_ids, raw.site_ids, between.shape, len(distinct))
        digest = hashlib.sha256(json.dumps(facts).encode())
        for matrix in distinct:
            digest.update(matrix.data)
        return self._described(
            name,
            Distances(by_client, by_site, between),
            digest.hexdigest(),
            complete=all(matrix.max() < UNREACHABLE for matrix in distinct),
            unrounded=tuple(stored_tables(rounded=False)) if self.resolution.is_coarse else (),
        )

    def _on_demand(self, name: str) -> Instance:
        """With no matrix. The digest is of what defines the distances."""
        raw, tables = self.raw, []
        digest = hashlib.sha256(json.dumps((self.decimals, raw.client_ids, raw.site_ids)).encode())
        rounded: dict[int, RoundedPlaces] = {}
        for lengths in (raw.by_client, raw.between):
            assert lengths and lengths.selection
            if lengths.longest * self.resolution.scale > MAX_DISTANCE:
                raise InputError(
                    f"{raw.origin}: distances may reach {lengths.longest:.6g}, and the most that fits with "
                    f"{self.decimals} decimals is {MAX_DISTANCE / 10**self.decimals:.12g}; lower `decimals`, "
                    "or use a larger unit"
                )
            space, rows, columns = lengths.selection
            places = RoundedPlaces(space, self.resolution, lengths.longest, lengths.decimals)
            tables.append(OnDemand(rounded.setdefault(id(space), places), rows, columns))
            digest.update(places.digest().encode() + np.append(rows, columns).astype("<i8").tobytes())
        distances = distances_on_demand(tables[0], tables[self.own_between])
        return self._described(name, distances, digest.hexdigest(), complete=True)

    def _described(self, name: str, distances: Distances, digest: str, **facts: Any) -> Instance:
        """The instance, with every field that it has in common with the raw one."""
        shared = {field.name for field in fields(Instance)} & vars(self.raw).keys()
        raw = self.raw.noting(*self.resolution.notes).warning(*self.resolution.warnings)
        facts |= {key: getattr(raw, key) for key in shared}
        if outliers := self.resolution.outliers:
            facts |= {"outliers_from": outliers.shortest, "outliers_dropped": outliers.are_dropped}
        instance = Instance(name, distances, self.decimals, digest=digest, **facts)
        return instance if raw.client_weights is None else with_weights(instance, raw.client_weights)


def _gather(blocks: Iterable[Matrix], shape: tuple[int, int]) -> Matrix:
    """A `Store` in memory. Both types of entry have four bytes."""
    matrix, row = np.empty(shape, np.int32), 0
    for block in blocks:
        matrix = matrix.view(block.dtype)
        matrix[row : row + len(block)] = block
        row += len(block)
    matrix.flags.writeable = False
    return matrix


def is_symmetric(matrix: Ints) -> bool:
    """Compared in tiles, which stay in the processor's cache."""
    tiles = [slice(start, start + _TILE) for start in range(0, len(matrix), _TILE)]
    return matrix.shape[0] == matrix.shape[1] and all(
        np.array_equal(matrix[rows, columns], matrix[columns, rows].T)
        for index, rows in enumerate(tiles)
        for columns in tiles[index:]
    )
