"""The p-next center problem: a client costs the trip to its nearest center and on to that center's backup.

The backup of a center is the nearest other center. Among equally near centers, the one with the
nearest backup counts.
"""

from dataclasses import dataclass

from kernels.model.case import InterchangeMoves, Separation, WeightedMoves
from kernels.problems.pncp import check, cost


@dataclass(frozen=True)
class PNextCenter:
    family = name = "pncp"
    title = "p-next center"
    legs = least_p = 2
    needs_site_distances = True
    methods = ("weighted", "fast", "filtered", "simple")

    assign = staticmethod(cost.assign)
    least_costs = staticmethod(cost.least_costs)
    row_holds = staticmethod(check.row_holds)

    def weighted_moves(self) -> WeightedMoves:
        from kernels.problems.pncp import weighted

        return weighted

    def interchange_moves(self) -> InterchangeMoves:
        from kernels.problems.pncp import interchange

        return interchange

    def separation(self) -> Separation:
        from kernels.problems.pncp import rows

        return rows
