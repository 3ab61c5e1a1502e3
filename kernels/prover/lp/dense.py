"""The relaxation on a jitted tableau, with a pool of the rows that have been of use."""

from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.certificates.certificate import ASSUMED
from kernels.jit import vector_kernel
from kernels.model import Floats, Ints
from kernels.prover.lp import MARGIN, Choices, Optimum
from kernels.prover.lp.simplex import iterate
from kernels.prover.lp.snapshot import Snapshot
from kernels.prover.lp.tableau import (
    ABSENT,
    Pool,
    Tableau,
    let_go,
    new_tableau,
    slack,
    take_in,
)
from kernels.prover.lp.warm_start import duplicate, make_basic, price, reset, restrict, take_in_all
from kernels.prover.separator import Row

MAX_TIGHT = 700
MAX_SITES = 6000
"""Beyond these the dense inverse is slower than HiGHS, or the pool too large."""
_POOL_BYTES = 2**25
_PIVOTS_PER_STEP = 64
_MAX_STEPS = 200
_TRIAL_SLOT = 0
_POOL_ROWS = 2000
_ROWS_PER_STEP = 40
_KEPT_SLACK, _LEAST_VIOLATION = 0.1, 0.04
"""Rows leave the tableau above this slack, and come back from the pool beyond this violation."""


class Basis(NamedTuple):
    sites: Ints
    tight: Ints
    loose: Ints
    assumptions: int


class DenseRelaxation:
    is_full = False  # its room is fixed

    def __init__(self, sites: int, p: int, tight: int) -> None:
        """Make room for a tree whose root has `tight` tight rows."""
        self._root_tight, capacity = tight, 250 + 3 * tight // 2
        slots = max(capacity + 200, min(_POOL_BYTES // (4 * sites), _POOL_ROWS))
        self.rows = [Row(ASSUMED, np.zeros(sites, np.int8), 0)]  # holds the trial slot
        self._assumed: list[int] = []
        self.left, self.right = np.zeros((slots, sites), np.int8), np.zeros(slots, np.int64)
        self._pool = Pool(
            self.left,
            self.right,
            np.zeros((slots, sites), np.uint16),
            np.zeros_like(self.left),
            np.zeros(slots, np.int32),
        )
        self._last_use, self._solves = np.zeros(slots, np.int64), 0
        self._saved_in = np.zeros(slots, np.int64)
        """Per row, how many saved bases and assumptions need it."""
        self._saved_in[_TRIAL_SLOT] = 1
        # Uneven costs break the ties that would stall the method. Being under 1, they overstate nothing.
        costs = 1 - np.random.default_rng(0).random(sites) * min(1e-4, MARGIN / p)
        self._tableau, self._trial = (new_tableau(costs, slots, capacity) for _ in range(2))
        self._p, self._cutoff = p, p + MARGIN

    def adopt(self, rows: Sequence[Row], sites: Ints, tight: Ints) -> Basis:
        """Begin with the rows and the basis of another relaxation."""
        loose = np.setdiff1d(np.arange(len(rows)), tight)[: len(self._tableau.basic) - len(tight)]
        slots = self._store([rows[index] for index in (*tight, *loose)])
        self._saved_in[slots[: len(tight)]] += 1
        return Basis(sites, slots[: len(tight)], slots[len(tight) :], 0)

    def start(self, choices: Choices, basis: Basis | None, assumption: Row | None = None) -> Iterator[None]:
        tableau, pool = self._tableau, self._pool
        if basis is not None:
            self._saved_in[basis.tight] -= 1
            self._retract(basis.assumptions)
            reset(tableau)
            take_in_all(tableau, pool, basis.tight)
            # The sparsest columns first, which keeps the inverse sparse for longest.
            sites = basis.sites[np.count_nonzero(self.left[basis.tight], axis=0)[basis.sites].argsort()]
            for first in range(0, len(sites), _PIVOTS_PER_STEP):
                make_basic(tableau, pool, sites[first : first + _PIVOTS_PER_STEP])
                yield
            take_in_all(tableau, pool, basis.loose)
            price(tableau, pool)
            if not tableau.duals.min() > -2e-3:
                self.start_afresh(choices)
        self._cutoff = self._p + MARGIN
        restrict(tableau, pool, choices)
        if assumption:
            self._assume(self._store([assumption]))

    def start_anew(
        self, choices: Choices, assumptions: Sequence[Row], rows: Sequence[Row], sites: Ints, tight: int
    ) -> Iterator[None]:
        self._retract(0)
        self._saved_in[_TRIAL_SLOT + 1 :] = 0
        reset(self._tableau)
        if tight > len(self._tableau.basic):
            rows, sites, tight = [], sites[:0], 0
        rows = [*rows[:tight], *(row for row in rows[tight:] if row.client != ASSUMED)]
        basis = self.adopt(rows, sites, np.arange(tight, dtype=np.int32))
        self._assumed = [slot for slot in basis.tight.tolist() if self.rows[slot].client == ASSUMED]
        self._saved_in[self._assumed] += 1
        yield from self.start(choices, basis._replace(assumptions=len(self._assumed)))
        present = {self.rows[slot].left.tobytes() for slot in self._assumed}
        self._assume(self._store([row for row in assumptions if row.left.tobytes() not in present]))

    def snapshot(self, basis: Basis, radius: int) -> Snapshot:
        self._saved_in[basis.tight] -= 1
        rows = [self.rows[slot] for slot in (*basis.tight, *basis.loose)]
        return Snapshot.of(radius, self._root_tight, basis.sites, len(basis.tight), rows)

    def start_afresh(self, choices: Choices) -> None:
        tableau, pool = self._tableau, self._pool
        rows = np.flatnonzero(tableau.place[len(choices) :] != ABSENT).astype(np.int32)
        reset(tableau)
        take_in_all(tableau, pool, rows)
        price(tableau, pool)
        restrict(tableau, pool, choices)
        self._cutoff = self._p + 25 * MARGIN  # this time, leave room for larger errors

    def save(self) -> Basis:
        tableau, sites = self._tableau, len(self._tableau.x)
        basic = tableau.basic[: tableau.tally["basics"]]
        tight = tableau.tight[: tableau.tally["tights"]].copy()
        self._saved_in[tight] += 1
        return Basis(basic[basic < sites], tight, basic[basic >= sites] - sites, len(self._assumed))

    def nearly_tight(self, most: float) -> NDArray[np.intp]:
        slacks = np.empty(len(self.rows))
        _fill_slacks(slacks, self._pool, self._tableau.x)
        return np.flatnonzero(slacks < most)

    def add(self, rows: Sequence[Row]) -> None:
        take_in_all(self._tableau, self._pool, self._store(rows))

    def _store(self, rows: Sequence[Row]) -> Ints:
        """Put rows in the pool: in new slots, or else in those of the rows longest unused."""
        slots = np.arange(len(self.rows), len(self.rows) + len(rows))
        if len(self.rows) + len(rows) > len(self.right):
            in_tableau = self._tableau.place[len(self._tableau.x) :] != ABSENT
            spare = np.flatnonzero(~in_tableau & (self._saved_in == 0))
            slots = np.sort(spare[self._last_use[spare].argsort(kind="stable")[: len(rows)]])
        for slot, row in zip(slots.tolist(), rows, strict=False):
            self.rows[slot : slot + 1] = [row]
            sites = np.flatnonzero(row.left)
            self.left[slot], self.right[slot] = row.left, row.right
            self._pool.sites[slot, : len(sites)], self._pool.lengths[slot] = sites, len(sites)
            self._pool.entries[slot, : len(sites)] = row.left[sites]
        self._last_use[slots] = self._solves + 1
        return slots.astype(np.int32)

    def solve(self) -> Generator[None, None, Optimum]:
        tableau = self._tableau
        for _ in range(_MAX_STEPS):
            if _advance(tableau, self._pool, self._cutoff):
                break
            yield
        tights = tableau.tally["tights"]
        tight, duals = tableau.tight[:tights].copy(), tableau.duals[:tights].copy()
        self._solves += 1
        self._last_use[tight] = self._solves
        return Optimum(float(tableau.tally["objective"]), tableau.x.copy(), tight, duals)

    def probe(self, group: Ints, value: int, iterations: int) -> float:
        """An estimate from below of the value if `group` had a center (`value` 1) or had none (0)."""
        return _probe(self._trial, self._tableau, self._pool, self._cutoff, group, value, iterations)

    def _assume(self, slots: Ints) -> None:
        self._saved_in[slots] += 1
        self._assumed += slots.tolist()
        take_in_all(self._tableau, self._pool, slots)

    def _retract(self, kept: int) -> None:
        for slot in self._assumed[kept:]:
            self.left[slot] = self.right[slot] = self._pool.lengths[slot] = self._last_use[slot] = 0
            self._saved_in[slot] -= 1
        del self._assumed[kept:]


@vector_kernel
def _advance(tableau: Tableau, pool: Pool, cutoff: float) -> bool:
    """Pivot for a while, or take in the pool's violated rows. Returns whether there is no more to do."""
    pivots = iterate(tableau, pool, cutoff, _PIVOTS_PER_STEP)
    sites = len(tableau.x)
    for index in range(tableau.tally.basics):
        if tableau.basic[index] < sites:
            tableau.x[tableau.basic[index]] = tableau.values[index]
    if tableau.tally.objective >= cutoff or pivots == _PIVOTS_PER_STEP:
        return tableau.tally.objective >= cutoff
    let_go(tableau, _KEPT_SLACK)
    before = tableau.tally.basics
    for row in range(_TRIAL_SLOT + 1, len(pool.right)):
        if tableau.tally.basics == min(before + _ROWS_PER_STEP, len(tableau.basic)):
            break
        if tableau.place[sites + row] == ABSENT and slack(pool, row, tableau.x) < -_LEAST_VIOLATION:
            take_in(tableau, pool, row)
    return tableau.tally.basics == before


@vector_kernel
def _probe(
    trial: Tableau, tableau: Tableau, pool: Pool, cutoff: float, group: Ints, value: int, limit: int
) -> float:
    duplicate(trial, tableau)
    if value == 0:
        for site in group:
            trial.upper[site] = trial.heading[site] = 0.0
    elif trial.tally.basics < len(trial.basic):
        pool.left[_TRIAL_SLOT] = 0
        for index, site in enumerate(group):
            pool.sites[_TRIAL_SLOT, index] = site
            pool.left[_TRIAL_SLOT, site] = pool.entries[_TRIAL_SLOT, index] = 2
        pool.lengths[_TRIAL_SLOT], pool.right[_TRIAL_SLOT] = len(group), 2
        take_in(trial, pool, _TRIAL_SLOT)
    iterate(trial, pool, cutoff, limit)
    return trial.tally.objective


@vector_kernel
def _fill_slacks(slacks: Floats, pool: Pool, x: Floats) -> None:
    for row in range(len(slacks)):
        slacks[row] = slack(pool, row, x)
