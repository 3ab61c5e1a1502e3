from dataclasses import replace

import highspy
import numpy as np
import pytest

from kernels.certificates.certificate import ASSUMED, Certificate
from kernels.checker import InvalidProof, UncheckedClaim, check, mps_text
from kernels.model import UNREACHABLE, Case, make_distances
from kernels.problems import PROBLEMS
from tests.kernels.proving import branching_case, decide

# Two triangles. Within radius 0, each client needs one of the two other corners of its own, so four
# centers are needed, although the relaxation makes do with three.
TRIANGLES = [[int(client // 3 != site // 3 or client == site) for site in range(6)] for client in range(6)]
CASE = Case(PROBLEMS["pcp"], make_distances(TRIANGLES), 3)
COVERS = [0b01100000, 0b10100000, 0b11000000, 0b00001100, 0b00010100, 0b00011000]
STORED = {
    "header": [1, 1, 1],
    "row_clients": [0, 1, 2, 3, 4, 5],
    "row_triggers": [-1] * 6,
    "row_bits": np.repeat(COVERS, 2),
    "node_branches": [1, -1, -1],  # on site 0, open first
    "node_sizes": [0, 4, 5],
    "term_rows": [0, 3, 1, 1, 1, 1, 1, 1, 1],
    "term_weights": [2, 1, 1, 1, 2, 2, 1, 1, 1],
}


def stored(**changes):
    return Certificate.from_arrays(STORED | changes)


def with_group(first_child_terms, second_child_terms):
    """The same proof, with site 0 as a group in row 6."""
    return stored(
        row_clients=[*range(6), ASSUMED],
        row_triggers=[-1] * 7,
        row_bits=np.repeat([*COVERS, 0b10000000], 2),
        node_branches=[2 * (6 + 6) + 1, -1, -1],
        node_sizes=[0, 5, 5],
        term_rows=first_child_terms[0] + second_child_terms[0],
        term_weights=first_child_terms[1] + second_child_terms[1],
    )


def test_reads_a_proof_written_out_in_the_documented_format():
    assert check(CASE, stored()) is True


def test_an_assumed_row_counts_only_under_its_own_branch():
    opened, closed = ([0, 3, 1, 1, 1], [2, 1, 1, 1, 2]), ([1, 1, 1, 1, 1], [2, 2, 1, 1, 1])
    assert check(CASE, with_group(opened, closed))
    with pytest.raises(InvalidProof, match="no branch above"):
        check(CASE, with_group(opened, opened))


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"header": [4, 1, 1]}, "format 4"),
        ({"header": [1, 1]}, "header"),
        ({"header": [1, 1, 99]}, "header"),
        ({"header": [1, 1, 3]}, "kind piece"),
        ({"header": [1, 1, 0]}, "kind lp"),
        ({"header": [1, 2, 1]}, "row 0 does not follow"),
        ({"header": [1, UNREACHABLE + 1, 1]}, "no solution can have"),
        ({"row_clients": [1, 1, 2, 3, 4, 5]}, "row 0 does not follow"),
        ({"row_clients": [6, 1, 2, 3, 4, 5]}, "row_clients"),
        ({"row_clients": [ASSUMED, 1, 2, 3, 4, 5]}, "no branch above"),
        ({"row_clients": [ASSUMED, 1, 2, 3, 4, 5], "row_triggers": [0] * 6}, "not a group"),
        ({"row_triggers": [-1] * 5}, "do not fit"),
        ({"row_bits": COVERS[:5]}, "do not fit"),
        ({"node_branches": [-1, -1, -1]}, "node 0"),
        ({"node_branches": [0, -1, -1]}, "node 1"),
        ({"node_branches": [13, -1, -1]}, "not a group"),
        ({"node_branches": [1, -1, -1, -1], "node_sizes": [0, 4, 5, 0]}, "beyond the end"),
        (
            {
                "node_branches": [1, 1, -1],
                "node_sizes": [0, 0, 4],
                "term_rows": [0, 3, 1, 1],
                "term_weights": [2, 1, 1, 1],
            },
            "ends before",
        ),
        ({"node_sizes": [0, 4]}, "do not fit"),
        ({"node_sizes": [0, 4, 4]}, "do not fit"),
        ({"term_rows": [5] * 9}, "does not have"),
        ({"term_weights": [0] * 9}, "node 1"),
        ({"term_weights": [-1] * 9}, "term_weights"),
        ({"term_weights": [2**62] * 9}, "term_weights"),
        ({"term_weights": [1.0] * 9}, "not a list of integers"),
        ({"term_weights": [[1] * 9]}, "not a list of integers"),
    ],
)
def test_names_the_fault_in_a_damaged_proof(changes, complaint):
    with pytest.raises(InvalidProof, match=complaint):
        check(CASE, stored(**changes))


@pytest.mark.parametrize("name", STORED)
def test_a_missing_array_is_an_invalid_proof(name):
    with pytest.raises(InvalidProof, match=name):
        Certificate.from_arrays({key: array for key, array in STORED.items() if key != name})


@pytest.mark.parametrize(
    ("name", "entry", "complaint"),
    [
        ("entry_sites", 2, "rising"),
        ("entry_values", 1, "row 0"),
        ("row_rights", 3, "row 0"),
        ("row_sizes", 1, "fit"),
    ],
)
def test_names_the_fault_in_a_damaged_row(name, entry, complaint):
    arrays = stored().to_arrays()
    arrays[name][0] = entry
    with pytest.raises(InvalidProof, match=complaint):
        check(CASE, Certificate.from_arrays(arrays))


def test_a_proof_holds_for_its_own_case_only():
    with pytest.raises(InvalidProof):
        check(replace(CASE, p=4), stored())


@pytest.mark.parametrize("problem", PROBLEMS)
def test_no_tampering_proves_a_bound_above_the_optimum(problem):
    case, best = branching_case(problem)
    honest, rng = decide(case, best - 1).to_arrays(), np.random.default_rng(0)
    for _ in range(150):
        arrays = {name: array.astype(np.int64) for name, array in honest.items()}
        arrays["header"][1] += 1
        for name in rng.choice(list(arrays)[1:], rng.integers(3)):
            arrays[name][rng.integers(len(arrays[name]))] = rng.choice([-1, 0, 1, 2, 255])
        with pytest.raises(InvalidProof):
            check(case, Certificate.from_arrays(arrays))


def test_rows_alone_rest_on_a_solver_which_can_refute_them():
    rows = stored(header=[1, 1, 2])
    with pytest.raises(UncheckedClaim):
        check(CASE, rows)
    assert check(CASE, rows, resolve=True) is False
    with pytest.raises(InvalidProof, match="HiGHS does not find"):
        check(replace(CASE, p=4), rows, resolve=True)


def status_of(text, folder):
    (folder / "model.mps").write_text(text)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    assert highs.readModel(str(folder / "model.mps")) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getModelStatus().name


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_exported_model_is_infeasible(problem, tmp_path):
    case, best = branching_case(problem)
    assert status_of(mps_text(case, decide(case, best - 1)), tmp_path) == "kInfeasible"


@pytest.mark.parametrize(("fixed", "status"), [((), "kOptimal"), ((0, 1, 2), "kInfeasible")])
def test_the_exported_model_has_the_cases_p_and_fixed_sites(fixed, status, tmp_path):
    assert status_of(mps_text(replace(CASE, p=4, fixed=fixed), stored()), tmp_path) == status
