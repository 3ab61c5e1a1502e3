"""The proof checker. It shares the stored format with the prover, and no mathematics."""

from collections.abc import Iterable

from kernels.certificates.certificate import Certificate, InvalidProof, UncheckedClaim
from kernels.certificates.piece import ROOT, Piece
from kernels.checker.cover import check_weighted_sum, checked_core, covering_rows
from kernels.checker.model import confirm_infeasible, model_text
from kernels.checker.rows import checked_rows
from kernels.checker.tree import open_nodes
from kernels.model import Case

__all__ = ["InvalidProof", "UncheckedClaim", "check", "check_piece", "mps_text", "ruled_out"]


def check(case: Case, certificate: Certificate, resolve: bool = False) -> bool:
    """Check in exact arithmetic that no solution is cheaper than the bound, or raise `InvalidProof`.

    A certificate of the kind `mip` has no tree to check, and raises `UncheckedClaim`. With `resolve`, HiGHS
    solves its rows instead, and if it finds them infeasible the result is False: the bound then rests on
    that solver. In every other case the result is True.
    """
    if certificate.kind == "cover":
        check_weighted_sum(case, certificate)
        return True
    if len(certificate.balls):
        case = checked_core(case, certificate)
    rows = checked_rows(case, certificate)
    if certificate.kind == "mip":
        if not resolve:
            raise UncheckedClaim("it holds rows but no tree, so its bound is an unchecked claim")
        confirm_infeasible(case, rows.proved())
        return False
    nodes = len(certificate.node_branches)
    if certificate.kind != ("lp" if nodes == 1 else "tree"):
        raise InvalidProof(f"a whole proof of kind {certificate.kind} cannot have {nodes} nodes")
    if open_nodes(case, certificate, rows, [ROOT]):
        raise InvalidProof("the tree leaves a node open")
    return True


def ruled_out(case: Case, radius: int, certificate: Certificate) -> range:
    """The p for which the certificate of this case shows that no solution is within `radius`.

    Raises `InvalidProof` if there are none. Fewer sites add less to covering rows, whatever the problem.
    """
    if certificate.lower_bound <= radius or not check(case, certificate):
        raise InvalidProof(f"the proof for p = {case.p} does not reach the radius")
    return range(0 if case.problem.is_monotone or certificate.kind == "cover" else case.p, case.p + 1)


def check_piece(case: Case, piece: Piece) -> None:
    """Check in exact arithmetic that a piece proves what its summary says, or raise `InvalidProof`."""
    summary, steps = piece.summary, piece.steps
    if steps.kind != "piece" or steps.lower_bound != summary.radius + 1:
        raise InvalidProof("the summary of a piece does not fit its header")
    if open_nodes(case, steps, checked_rows(case, steps), summary.roots) != list(summary.opened):
        raise InvalidProof("a piece leaves other nodes open than its summary says")


def mps_text(case: Case, proof: Certificate | Iterable[Piece]) -> str:
    """A proof's rows as an integer program in free MPS. If it is infeasible, the bound holds."""
    if isinstance(proof, Certificate) and len(proof.balls):
        if proof.kind == "cover" or case.problem.name == "pcp":
            return model_text(case, [covering_rows(case, proof)])
        rows = checked_rows(checked_core(case, proof), proof).proved()
        return model_text(case, [rows._replace(left=rows.left[:, proof.core_sites.argsort()])])
    parts = [proof] if isinstance(proof, Certificate) else (piece.steps for piece in proof)
    return model_text(case, (checked_rows(case, part).proved() for part in parts))
