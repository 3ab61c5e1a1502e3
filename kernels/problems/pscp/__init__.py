"""The p-second center problem: a client costs the sum of the distances to its two nearest centers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kernels.model.case import Case, Definition, InterchangeMoves, RowCheck, Separation, WeightedMoves


@dataclass(frozen=True)
class PSecondCenter:
    family = name = "pscp"
    title = "p-second center"
    legs = least_p = 2
    needs_site_distances = False
    is_monotone = True
    exempts_centers = False
    methods = ("weighted", "fast", "simple")

    def definition(self, case: "Case") -> "Definition":
        from kernels.problems.pscp import cost

        return cost

    def row_check(self, case: "Case") -> "RowCheck":
        from kernels.problems.pscp import check

        return check

    def weighted_moves(self, case: "Case") -> "WeightedMoves":
        from kernels.problems import weighted_sums
        from kernels.problems.pscp import weighted

        return weighted if case.weights is None else weighted_sums

    def interchange_moves(self) -> "InterchangeMoves":
        from kernels.problems.pscp import interchange

        return interchange

    def separation(self, case: "Case") -> "Separation":
        from kernels.problems.pscp import rows

        return rows
