"""The data that kernels work on: distances, problems, cases and solutions."""

from kernels.model.case import NO_LIMIT, Case, Coefficients, Floats, Point, Problem, Solution
from kernels.model.distances import (
    MAX_DISTANCE,
    UNREACHABLE,
    UNSERVED,
    Distances,
    Ints,
    Longs,
    frozen,
    make_distances,
)

__all__ = [
    "MAX_DISTANCE",
    "NO_LIMIT",
    "UNREACHABLE",
    "UNSERVED",
    "Case",
    "Coefficients",
    "Distances",
    "Floats",
    "Ints",
    "Longs",
    "Point",
    "Problem",
    "Solution",
    "frozen",
    "make_distances",
]
