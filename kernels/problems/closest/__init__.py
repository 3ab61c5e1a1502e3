"""The p-alpha-closest center problem: a client costs the sum of its distances to the alpha nearest."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kernels.problems.parameters import alpha_parameter, full_name
from kernels.problems.pcp import PCenter
from kernels.problems.pscp import PSecondCenter

if TYPE_CHECKING:
    from kernels.model.case import Case, Definition, InterchangeMoves, RowCheck, Separation, WeightedMoves

_SPECIAL_CASES: dict[int, PCenter | PSecondCenter] = {1: PCenter(), 2: PSecondCenter()}
"""The same problems under other names, whose kernels are faster."""


@dataclass(frozen=True)
class ClosestCenters:
    alpha: int = alpha_parameter()

    family = "closest"
    needs_site_distances = False
    is_monotone = True
    exempts_centers = False
    methods = ("weighted",)

    @property
    def name(self) -> str:
        return full_name(self)

    @property
    def title(self) -> str:
        return f"p-{self.alpha}-closest center"

    @property
    def legs(self) -> int:
        return self.alpha

    @property
    def least_p(self) -> int:
        return self.alpha

    def definition(self, case: "Case") -> "Definition":
        from kernels.problems.closest.cost import ClosestCost

        return ClosestCost(self.alpha)

    def row_check(self, case: "Case") -> "RowCheck":
        from kernels.problems.closest.check import ClosestCheck

        return ClosestCheck(self.alpha)

    def weighted_moves(self, case: "Case") -> "WeightedMoves":
        if self.alpha in _SPECIAL_CASES:
            return _SPECIAL_CASES[self.alpha].weighted_moves(case)
        from kernels.problems import weighted_sums

        return weighted_sums

    def interchange_moves(self) -> "InterchangeMoves":
        raise NotImplementedError

    def separation(self, case: "Case") -> "Separation":
        if self.alpha in _SPECIAL_CASES:
            return _SPECIAL_CASES[self.alpha].separation(case)
        from kernels.problems.closest.rows import ClosestRows

        return ClosestRows(self.alpha)
