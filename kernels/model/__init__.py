"""The data that kernels work on: distances, problems, cases and solutions."""

from kernels.model.case import Case, Coefficients, Floats, Point, Problem, Solution
from kernels.model.distances import MAX_DISTANCE, UNREACHABLE, Distances, Ints, frozen, make_distances

__all__ = [
    "MAX_DISTANCE",
    "UNREACHABLE",
    "Case",
    "Coefficients",
    "Distances",
    "Floats",
    "Ints",
    "Point",
    "Problem",
    "Solution",
    "frozen",
    "make_distances",
]
