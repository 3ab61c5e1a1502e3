"""The p-center problem: a client costs the distance to its nearest center."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kernels.model.case import Case, Definition, InterchangeMoves, RowCheck, Separation, WeightedMoves


@dataclass(frozen=True)
class PCenter:
    family = name = "pcp"
    title = "p-center"
    legs = least_p = 1
    needs_site_distances = False
    is_monotone = True
    exempts_centers = False
    methods = ("weighted", "fast", "simple")

    def definition(self, case: "Case") -> "Definition":
        from kernels.problems.pcp import cost

        return cost

    def row_check(self, case: "Case") -> "RowCheck":
        from kernels.problems.pcp import check

        return check

    def weighted_moves(self, case: "Case") -> "WeightedMoves":
        from kernels.problems import weighted_sums
        from kernels.problems.pcp import weighted

        return weighted if case.weights is None else weighted_sums

    def interchange_moves(self) -> "InterchangeMoves":
        from kernels.problems.pcp import interchange

        return interchange

    def separation(self, case: "Case") -> "Separation":
        from kernels.problems.pcp import rows

        return rows
