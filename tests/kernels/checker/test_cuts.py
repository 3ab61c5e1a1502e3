"""Cuts in a certificate: the checker passes only those that hold wherever their parents do."""

from contextlib import suppress
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from kernels.certificates.certificate import ASSUMED, DERIVED, Certificate
from kernels.checker import InvalidProof, check
from kernels.checker.rows import checked_rows
from kernels.model import Case, make_distances
from kernels.problems import PROBLEMS

# Within radius 0, each corner of a triangle needs one of the two others. The three rows sum to
# 4 (x0 + x1 + x2) >= 6, so x0 + x1 + x2 >= 2, and one center is too few.
CASE = Case(PROBLEMS["pcp"], make_distances(np.eye(3, dtype=int)), 1)
COVERS = [[0, 2, 2], [2, 0, 2], [2, 2, 0]]


def with_cut(left=(1, 1, 1), right=2, **changes):
    arrays = {
        "header": [3, 1, 0],
        "row_clients": [0, 1, 2, DERIVED],
        "row_rights": [2, 2, 2, right],
        "row_sizes": [2, 2, 2, 3],
        "entry_sites": [1, 2, 0, 2, 0, 1, 0, 1, 2],
        "entry_values": [*[2] * 6, *left],
        "cut_divisors": [4],
        "cut_sizes": [3],
        "parent_rows": [0, 1, 2],
        "parent_weights": [1, 1, 1],
        "node_branches": [-1],
        "node_sizes": [1],
        "term_rows": [3],
        "term_weights": [1],
    }
    return Certificate.from_arrays(arrays | changes)


def test_reads_a_cut_written_out_in_the_documented_format():
    assert check(CASE, Certificate.from_arrays(with_cut().to_arrays()))
    with pytest.raises(InvalidProof, match="node 0"):
        check(replace(CASE, p=2), with_cut())


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"right": 3}, "row 3 is a cut that does not follow"),
        ({"left": (0, 1, 1)}, "row 3 is a cut that does not follow"),
        ({"cut_divisors": [6]}, "does not follow"),
        ({"cut_divisors": [0]}, "cut_divisors"),
        ({"parent_weights": [1, 1, 0]}, "does not follow"),
        ({"parent_weights": [1, 1, -1]}, "parent_weights"),
        ({"parent_weights": [2**62] * 3}, "parent_weights"),
        ({"parent_rows": [0, 1, 3]}, "not proved before it"),
        ({"parent_rows": [0, 1, 4]}, "parent_rows"),
        ({"parent_rows": [0, 1, -1]}, "parent_rows"),
        ({"row_clients": [0, 1, ASSUMED, DERIVED]}, "not proved before it"),
        ({"row_clients": [0, 1, 0, DERIVED]}, "row 2 does not follow"),
        ({"row_clients": [0, 1, DERIVED, DERIVED]}, "do not fit"),
        ({"cut_sizes": [2]}, "do not fit"),
        ({"header": [2, 1, 0]}, "do not fit"),
    ],
)
def test_names_the_fault_in_a_forged_cut(changes, complaint):
    with pytest.raises(InvalidProof, match=complaint):
        check(CASE, with_cut(**changes))


def test_every_cut_that_passes_holds_at_every_whole_point_that_obeys_its_parents():
    rng, points = np.random.default_rng(0), np.array(list(product((0, 1), repeat=3)))
    points = points[(points @ np.transpose(COVERS) >= 2).all(axis=1)]
    passed = []
    for _ in range(500):
        left, right = rng.integers(-1, 3, 3), rng.integers(-1, 4)
        forged = with_cut(
            left, right, cut_divisors=rng.integers(1, 7, 1), parent_weights=rng.integers(3, size=3)
        )
        with suppress(InvalidProof):
            checked_rows(CASE, forged)
            passed.append((points @ left).min() - right)
    assert len(passed) > 50 and min(passed) == 0
