"""Proofs in certificate formats 2 and 3, as they were first written. Never regenerate the stored files."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from kernels.certificates.certificate import Certificate
from kernels.certificates.frontier import proved_bound
from kernels.certificates.piece import Piece
from kernels.checker import InvalidProof, check, check_piece
from kernels.model import Case, make_distances
from kernels.problems import PROBLEMS
from tests import plain

STORED, WITH_CUTS = (
    json.loads((Path(__file__).parents[2] / f"stored/certificate{version}.json").read_text())
    for version in (2, 3)
)
DISTANCES = make_distances(STORED["by_client"], STORED["between"])
CASE = Case(PROBLEMS[STORED["problem"]], DISTANCES, STORED["p"], tuple(STORED["fixed"]))


def arrays(lists):
    return {name: np.array(values, np.int64) for name, values in lists.items()}


@pytest.mark.parametrize("lists", [STORED["whole"], WITH_CUTS], ids=["format2", "format3"])
def test_a_stored_whole_proof_proves_the_optimum_and_no_more(lists):
    certificate = Certificate.from_arrays(arrays(lists))
    assert check(CASE, certificate)
    assert certificate.lower_bound == STORED["optimum"] == plain.optimum(CASE)
    with pytest.raises(InvalidProof, match="does not follow"):
        check(CASE, replace(certificate, lower_bound=certificate.lower_bound + 1))


def test_stored_pieces_prove_the_optimum_only_together():
    pieces = [Piece.from_arrays(arrays(lists)) for lists in STORED["pieces"]]
    for piece in pieces:
        check_piece(CASE, piece)
    assert proved_bound(piece.summary for piece in pieces) == STORED["optimum"]
    with pytest.raises(InvalidProof, match="missing"):
        proved_bound(piece.summary for piece in pieces[:-1])


def test_stored_proofs_are_written_back_as_they_were():
    whole = [(Certificate, STORED["whole"]), (Certificate, WITH_CUTS)]
    for kind, lists in [*whole, *((Piece, lists) for lists in STORED["pieces"])]:
        written = kind.from_arrays(arrays(lists)).to_arrays()
        assert {name: values.tolist() for name, values in written.items()} == lists
