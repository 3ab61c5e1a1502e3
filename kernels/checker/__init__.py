"""The proof checker. It shares the stored format with the prover, and no mathematics."""

from kernels.certificates.certificate import Certificate, InvalidProof
from kernels.checker.model import confirm_infeasible, model_text
from kernels.checker.rows import checked_rows
from kernels.checker.tree import check_tree
from kernels.model import Case

__all__ = ["InvalidProof", "check", "mps_text"]


def check(case: Case, certificate: Certificate, resolve: bool = False) -> bool:
    """Check that no solution is cheaper than the certificate's bound, or raise `InvalidProof`.

    Returns True if all of the proof was checked in exact arithmetic, and False if only its rows were, so
    that it rests on a solver's word. With `resolve`, HiGHS solves the rows of such a proof again.
    """
    rows = checked_rows(case, certificate)
    if certificate.kind != "mip":
        check_tree(case, certificate, rows)
        return True
    if resolve:
        confirm_infeasible(case, rows.proved())
    return False


def mps_text(case: Case, certificate: Certificate) -> str:
    """The certificate's rows as an integer program in free MPS. If it is infeasible, the bound holds."""
    return model_text(case, checked_rows(case, certificate).proved())
