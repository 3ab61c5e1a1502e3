"""A certificate's rows as an integer program, for HiGHS or any other solver."""

import numpy as np

from kernels.certificates.certificate import InvalidProof
from kernels.checker.rows import Rows
from kernels.model import Case


def model_text(case: Case, rows: Rows) -> str:
    """Free MPS with no objective. Column `xJ` is the J-th site and row `rI` the I-th row, both from 0."""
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
