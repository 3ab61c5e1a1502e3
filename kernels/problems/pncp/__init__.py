"""The p-next center problem: a client costs the trip to its nearest center and on to that center's backup.

The backup of a center is the nearest other center. With more backups, the client goes on each time to the
nearest center that it has not tried. Among equally near centers, the one with the shortest trip counts.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kernels.problems.parameters import full_name, parameter

if TYPE_CHECKING:
    from kernels.model.case import Case, Definition, InterchangeMoves, RowCheck, Separation, WeightedMoves


@dataclass(frozen=True)
class PNextCenter:
    backups: int = parameter(1, "how many failed centers a client finds before one that works")

    family = "pncp"
    needs_site_distances = True
    is_monotone = False
    exempts_centers = False

    @property
    def name(self) -> str:
        return full_name(self)

    @property
    def title(self) -> str:
        return "p-next center" + f" with {self.backups} backups" * (self.backups > 1)

    @property
    def legs(self) -> int:
        return self.backups + 1

    @property
    def least_p(self) -> int:
        return self.backups + 1

    @property
    def methods(self) -> tuple[str, ...]:
        return ("weighted", "fast", "filtered", "simple") if self.backups == 1 else ("weighted",)

    def definition(self, case: "Case") -> "Definition":
        from kernels.problems.pncp import cost
        from kernels.problems.pncp.backups.cost import ChainCost

        return cost if self.backups == 1 else ChainCost(self.backups)

    def row_check(self, case: "Case") -> "RowCheck":
        from kernels.problems.pncp import check
        from kernels.problems.pncp.backups.check import ChainCheck

        return check if self.backups == 1 else ChainCheck(self.backups)

    def weighted_moves(self, case: "Case") -> "WeightedMoves":
        from kernels.problems.pncp import weighted
        from kernels.problems.pncp.backups import weighted as chain_weighted

        return chain_weighted if case.weights is not None or self.backups > 1 else weighted

    def interchange_moves(self) -> "InterchangeMoves":
        from kernels.problems.pncp import interchange

        return interchange

    def separation(self, case: "Case") -> "Separation":
        from kernels.problems.pncp import rows
        from kernels.problems.pncp.backups.rows import ChainRows

        return rows if self.backups == 1 else ChainRows(self.backups)
