"""The jitted simplex method, against SciPy."""

import numpy as np
import pytest
from scipy.optimize import linprog

from kernels.certificates.certificate import ASSUMED
from kernels.prover.lp import FREE, dense
from kernels.prover.separator import Row

SITES = 40
NOTHING = np.zeros(0, np.int32)


def finish(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def random_rows(rng, count):
    return [Row(0, rng.choice(3, SITES, p=[0.8, 0.1, 0.1]).astype(np.int8), 2) for _ in range(count)]


def least(rows, choices):
    bounds = np.column_stack([choices == 1, choices != 0])
    result = linprog(np.ones(SITES), [-row.left for row in rows], [-row.right for row in rows], bounds=bounds)
    return result.fun if result.success else np.inf


def assert_solves(relaxation, rows, choices):
    """Rows that are barely violated are left in the pool, so the value may be a little low."""
    value, expected = finish(relaxation.solve()).value, min(least(rows, choices), SITES)
    assert expected * 0.98 <= value <= expected + 0.01


@pytest.mark.parametrize("seed", range(12))
def test_follows_rows_bounds_assumptions_and_saved_bases(seed):
    rng, free = np.random.default_rng(seed), np.full(SITES, FREE, np.int8)
    relaxation, rows = dense.DenseRelaxation(SITES, SITES, 0), random_rows(rng, 60)
    finish(relaxation.start(free, relaxation.adopt(rows, NOTHING, NOTHING)))
    assert_solves(relaxation, rows, free)
    for _ in range(4):
        basis = relaxation.save()
        choices = rng.choice([FREE, 0, 1], SITES, p=[0.7, 0.25, 0.05]).astype(np.int8)
        assumption = Row(ASSUMED, 2 * (rng.random(SITES) < 0.1).astype(np.int8), 2)
        finish(relaxation.start(choices, None, assumption))
        assert_solves(relaxation, [*rows, assumption], choices)
        finish(relaxation.start(free, basis))
        rows += random_rows(rng, 10)
        relaxation.add(rows[-10:])
        assert_solves(relaxation, rows, free)


def test_a_full_pool_gives_up_old_rows_but_not_those_of_a_saved_basis(monkeypatch):
    monkeypatch.setattr(dense, "_POOL_ROWS", 0)
    rng, free = np.random.default_rng(0), np.full(SITES, FREE, np.int8)
    relaxation = dense.DenseRelaxation(SITES, SITES, 0)
    finish(relaxation.start(free, relaxation.adopt(random_rows(rng, 30), NOTHING, NOTHING)))
    finish(relaxation.solve())
    basis = relaxation.save()
    needed = [relaxation.rows[slot] for slot in basis.tight]
    for _ in range(30):
        relaxation.add(random_rows(rng, 40))
        finish(relaxation.solve())
    assert len(relaxation.rows) == len(relaxation.right) < 1200
    assert [relaxation.rows[slot] for slot in basis.tight] == needed
    assert all((row.left == left).all() for row, left in zip(relaxation.rows, relaxation.left, strict=True))
