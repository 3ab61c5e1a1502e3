"""The p-second center problem: a client costs the sum of the distances to its two nearest centers."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kernels.model.case import Definition, InterchangeMoves, RowCheck, Separation, WeightedMoves


@dataclass(frozen=True)
class PSecondCenter:
    family = name = "pscp"
    title = "p-second center"
    legs = least_p = 2
    needs_site_distances = False
    methods = ("weighted", "fast", "simple")

    def definition(self) -> "Definition":
        from kernels.problems.pscp import cost

        return cost

    def row_check(self) -> "RowCheck":
        from kernels.problems.pscp import check

        return check

    def weighted_moves(self) -> "WeightedMoves":
        from kernels.problems.pscp import weighted

        return weighted

    def interchange_moves(self) -> "InterchangeMoves":
        from kernels.problems.pscp import interchange

        return interchange

    def separation(self) -> "Separation":
        from kernels.problems.pscp import rows

        return rows
