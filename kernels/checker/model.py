"""A certificate's rows as an integer program, for HiGHS or any other solver."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from kernels.certificates.certificate import InvalidProof
from kernels.checker.rows import Rows
from kernels.model import Case


def model_text(case: Case, parts: Iterable[Rows]) -> str:
    """Free MPS with no objective. Column `xJ` is the J-th site and row `rI` the I-th row, both from 0."""
    rows = _distinct(parts)
    lines = [f"NAME {case.problem.name}", "ROWS", " N nothing", " E centers"]
    lines += [f" G r{number}" for number in range(len(rows.right))]
    lines += ["COLUMNS", " begin 'MARKER' 'INTORG'"]
    by_site = rows.left.tocsc()
    for site in range(case.distances.sites):
        span = slice(by_site.indptr[site], by_site.indptr[site + 1])
        entries = zip(by_site.indices[span].tolist(), by_site.data[span].tolist(), strict=True)
        lines += [f" x{site} centers 1", *(f" x{site} r{number} {entry}" for number, entry in entries)]
    lines += [" end 'MARKER' 'INTEND'", "RHS", f" rhs centers {case.p}"]
    lines += [f" rhs r{number} {rows.right[number]}" for number in np.flatnonzero(rows.right)]
    lines += ["BOUNDS"]
    lines += [f" {'FX' if site in case.fixed else 'UP'} bound x{site} 1" for site in range(by_site.shape[1])]
    return "\n".join([*lines, "ENDATA", ""])


def _distinct(parts: Iterable[Rows]) -> Rows:
    """The rows of all parts, each once. The pieces of a proof have most of their rows in common."""
    seen: set[tuple[int, bytes, bytes]] = set()
    lefts, rights = [], []
    for left, right, _ in parts:
        is_new = np.zeros(len(right), bool)
        for row in range(len(right)):
            span = slice(left.indptr[row], left.indptr[row + 1])
            key = int(right[row]), left.indices[span].tobytes(), left.data[span].tobytes()
            is_new[row] = key not in seen
            seen.add(key)
        lefts.append(left[is_new])
        rights.append(right[is_new])
    return Rows(sparse.vstack(lefts, "csr"), np.concatenate(rights), np.zeros(len(seen), bool))


def confirm_infeasible(case: Case, rows: Rows) -> None:
    """Have HiGHS solve the program, and raise `InvalidProof` unless it finds it infeasible."""
    import highspy

    highs, sites, left = highspy.Highs(), case.distances.sites, rows.left
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    everyone, ones = np.arange(sites), np.ones(sites)
    highs.addVars(sites, np.isin(everyone, case.fixed), ones)
    highs.changeColsIntegrality(sites, everyone, np.full(sites, highspy.HighsVarType.kInteger))
    highs.addRow(case.p, case.p, sites, everyone, ones)
    unlimited = np.full(len(rows.right), highspy.kHighsInf)
    highs.addRows(len(unlimited), rows.right, unlimited, left.nnz, left.indptr[:-1], left.indices, left.data)
    if highs.run() == highspy.HighsStatus.kError:  # this process has used HiGHS with another thread count
        highs.setOptionValue("threads", 0)
        highs.run()
    status = highs.getModelStatus()
    if status != highspy.HighsModelStatus.kInfeasible:
        raise InvalidProof(f"HiGHS does not find the rows infeasible: {highs.modelStatusToString(status)}")
