"""The prover's cuts, against enumeration."""

import pickle
from itertools import product

import numpy as np
import pytest

from benchmarks.small_cases import knotty_case, optimum
from kernels.certificates.certificate import ASSUMED, DERIVED
from kernels.checker import check
from kernels.model import Case, make_distances
from kernels.problems import PROBLEMS
from kernels.prover.lp.highs import HighsRelaxation
from kernels.prover.lp.snapshot import Snapshot
from kernels.prover.separator import COUNTING, Row
from kernels.prover.zero_half import zero_half_cuts
from tests.kernels.prover.test_simplex import NOTHING, finish
from tests.kernels.proving import decide

SITES = 10
POINTS = np.array(list(product((0, 1), repeat=SITES)))


def rounds_of_cuts(rows):
    """Each cut, with the point that it was made for."""
    relaxation, rng = HighsRelaxation(SITES, SITES), np.random.default_rng(0)
    while rows:
        relaxation.add(rows)
        x = finish(relaxation.solve()).x
        rows = zero_half_cuts(relaxation, x, 5, rng)
        yield from ((cut, x) for cut in rows)


def random_rows(seed):
    """With odd, even and negative entries. The point of all ones obeys them."""
    lefts = np.random.default_rng(seed).choice([-2, 0, 1, 2], (25, SITES), p=[0.02, 0.63, 0.15, 0.2])
    return [Row(0, left.astype(np.int8), min(2, int(left.sum()))) for left in lefts]


def test_a_cut_removes_the_fractional_point_and_no_whole_one():
    ranks = set()
    for seed in range(25):
        rows = random_rows(seed)
        points = POINTS[np.all([POINTS @ row.left >= row.right for row in rows], axis=0)]
        for cut, x in rounds_of_cuts(rows):
            assert cut.left @ x < cut.right <= (points @ cut.left).min()
            ranks.add(cut.rank)
    assert {1, 2} <= ranks


@pytest.mark.parametrize(("client", "count"), [(0, 1), (ASSUMED, 0), (COUNTING, 0)])
def test_only_proved_rows_are_parents(client, count):
    first, second, third = 2 * (np.arange(SITES) < 3) - 2 * np.eye(3, SITES, dtype=np.int8)
    rows = [Row(each, left.astype(np.int8), 2) for each, left in ((0, first), (0, second), (client, third))]
    assert len(list(rounds_of_cuts(rows))) == count


def test_a_cut_reaches_another_worker_with_all_that_it_rests_on():
    def described(row):
        return row.client, row.left.tolist(), row.right, row.weights, [*map(described, row.parents)]

    cuts = [cut for seed in range(5) for cut, _ in rounds_of_cuts(random_rows(seed))]
    received = pickle.loads(pickle.dumps(Snapshot.of(0, None, NOTHING, 0, cuts))).rows()
    assert cuts and [*map(described, received)] == [*map(described, cuts)]


def test_odd_cycles_need_no_branching():
    following = np.roll(np.eye(7, dtype=int), 1, axis=1)
    case = Case(
        PROBLEMS["pcp"],
        make_distances(1 - np.kron(np.eye(3, dtype=int), np.eye(7, dtype=int) + following)),
        11,
    )
    certificate = decide(case, 0)
    assert check(case, certificate) and certificate.kind == "lp"


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_small_cases_that_are_compared_with_brute_force_have_proofs_with_cuts(problem):
    cases = (knotty_case(problem, seed) for seed in range(12))
    assert any(DERIVED in decide(case, optimum(case) - 1).row_clients for case in cases)
