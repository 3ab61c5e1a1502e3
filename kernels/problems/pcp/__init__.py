"""The p-center problem: a client costs the distance to its nearest center."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kernels.model.case import Definition, InterchangeMoves, RowCheck, Separation, WeightedMoves


@dataclass(frozen=True)
class PCenter:
    family = name = "pcp"
    title = "p-center"
    legs = least_p = 1
    needs_site_distances = False
    methods = ("weighted", "fast", "simple")

    def definition(self) -> "Definition":
        from kernels.problems.pcp import cost

        return cost

    def row_check(self) -> "RowCheck":
        from kernels.problems.pcp import check

        return check

    def weighted_moves(self) -> "WeightedMoves":
        from kernels.problems.pcp import weighted

        return weighted

    def interchange_moves(self) -> "InterchangeMoves":
        from kernels.problems.pcp import interchange

        return interchange

    def separation(self) -> "Separation":
        from kernels.problems.pcp import rows

        return rows
