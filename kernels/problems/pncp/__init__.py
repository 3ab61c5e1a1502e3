"""The p-next center problem: a client costs the trip to its nearest center and on to that center's backup.

The backup of a center is the nearest other center. Among equally near centers, the one with the
nearest backup counts.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from kernels.model.case import Definition, InterchangeMoves, RowCheck, Separation, WeightedMoves


@dataclass(frozen=True)
class PNextCenter:
    family = name = "pncp"
    title = "p-next center"
    legs = least_p = 2
    needs_site_distances = True
    methods = ("weighted", "fast", "filtered", "simple")

    def definition(self) -> "Definition":
        from kernels.problems.pncp import cost

        return cost

    def row_check(self) -> "RowCheck":
        from kernels.problems.pncp import check

        return check

    def weighted_moves(self) -> "WeightedMoves":
        from kernels.problems.pncp import weighted

        return weighted

    def interchange_moves(self) -> "InterchangeMoves":
        from kernels.problems.pncp import interchange

        return interchange

    def separation(self) -> "Separation":
        from kernels.problems.pncp import rows

        return rows
