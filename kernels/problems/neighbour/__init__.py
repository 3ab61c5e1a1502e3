"""The alpha-neighbour p-center problem: a client costs the distance to its alpha-th nearest center.

As in the literature, a place that is itself a center is not a client, unless `count_centers` is set.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kernels.problems.parameters import alpha_parameter, full_name, parameter

if TYPE_CHECKING:
    from kernels.model import Ints
    from kernels.model.case import Case, Definition, InterchangeMoves, RowCheck, Separation, WeightedMoves


@dataclass(frozen=True)
class AlphaNeighbour:
    alpha: int = alpha_parameter()
    count_centers: bool = parameter(False, "a place that is itself a center still counts as a client")

    family = "neighbour"
    legs = 1
    needs_site_distances = False
    is_monotone = True
    methods = ("weighted",)

    @property
    def name(self) -> str:
        return full_name(self)

    @property
    def title(self) -> str:
        return f"{self.alpha}-neighbour p-center" + " with centers as clients" * self.count_centers

    @property
    def least_p(self) -> int:
        return self.alpha

    @property
    def exempts_centers(self) -> bool:
        return not self.count_centers

    def definition(self, case: "Case") -> "Definition":
        from kernels.problems.neighbour.cost import NeighbourCost

        return NeighbourCost(self.alpha, self._exempting_sites(case), self.count_centers)

    def row_check(self, case: "Case") -> "RowCheck":
        from kernels.problems.neighbour.check import NeighbourCheck

        return NeighbourCheck(self.alpha, self._exempting_sites(case))

    def weighted_moves(self, case: "Case") -> "WeightedMoves":
        from kernels.problems.neighbour.weighted import NeighbourMoves

        return NeighbourMoves(self.alpha, self._exempting_sites(case))

    def interchange_moves(self) -> "InterchangeMoves":
        raise NotImplementedError

    def separation(self, case: "Case") -> "Separation":
        from kernels.problems.neighbour.rows import NeighbourRows

        return NeighbourRows(self.alpha, self._exempting_sites(case))

    def _exempting_sites(self, case: "Case") -> "Ints":
        """(clients,): the site whose opening means that a client no longer counts, or -1."""
        import numpy as np

        if self.count_centers or case.own_site is None:
            return np.full(case.distances.clients, -1, np.int32)
        return np.array(case.own_site, np.int32)
