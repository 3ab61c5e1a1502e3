"""The p-center problem: a client costs the distance to its nearest center."""

from dataclasses import dataclass

from kernels.model.case import InterchangeMoves, Separation, WeightedMoves
from kernels.problems.pcp import check, cost


@dataclass(frozen=True)
class PCenter:
    family = name = "pcp"
    title = "p-center"
    legs = least_p = 1
    needs_site_distances = False
    methods = ("weighted", "fast", "simple")

    assign = staticmethod(cost.assign)
    least_costs = staticmethod(cost.least_costs)
    row_holds = staticmethod(check.row_holds)

    def weighted_moves(self) -> WeightedMoves:
        from kernels.problems.pcp import weighted

        return weighted

    def interchange_moves(self) -> InterchangeMoves:
        from kernels.problems.pcp import interchange

        return interchange

    def separation(self) -> Separation:
        from kernels.problems.pcp import rows

        return rows
