"""The p-second center problem: a client costs the sum of the distances to its two nearest centers."""

from dataclasses import dataclass

from kernels.model.case import InterchangeMoves, Separation, WeightedMoves
from kernels.problems.pscp import check, cost


@dataclass(frozen=True)
class PSecondCenter:
    family = name = "pscp"
    title = "p-second center"
    legs = least_p = 2
    needs_site_distances = False
    methods = ("weighted", "fast", "simple")

    assign = staticmethod(cost.assign)
    least_costs = staticmethod(cost.least_costs)
    row_holds = staticmethod(check.row_holds)

    def weighted_moves(self) -> WeightedMoves:
        from kernels.problems.pscp import weighted

        return weighted

    def interchange_moves(self) -> InterchangeMoves:
        from kernels.problems.pscp import interchange

        return interchange

    def separation(self) -> Separation:
        from kernels.problems.pscp import rows

        return rows
