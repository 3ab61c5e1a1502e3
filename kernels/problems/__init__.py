"""The problems. Each family is a subpackage that holds all of its cost logic and implements `Problem`."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from kernels.problems.closest import ClosestCenters
from kernels.problems.neighbour import AlphaNeighbour
from kernels.problems.parameters import Parameter, parameters_of
from kernels.problems.pcp import PCenter
from kernels.problems.pncp import PNextCenter
from kernels.problems.pscp import PSecondCenter

if TYPE_CHECKING:
    from kernels.model import Problem

_FAMILIES: tuple["Problem", ...] = (
    PCenter(),
    PNextCenter(),
    PSecondCenter(),
    ClosestCenters(),
    AlphaNeighbour(),
)
OTHER_SPELLINGS = {"neighbor": "neighbour"}

PROBLEMS = {problem.family: problem for problem in _FAMILIES}
"""Each family with its default parameters. Look up a problem's name with `problem_named`, not here."""

PARAMETERS: dict[str, Parameter] = {
    name: declared for problem in _FAMILIES for name, declared in parameters_of(problem).items()
}
"""The parameters of all families, from which flags, config keys and API arguments are made."""


def families_with(parameter: str) -> list[str]:
    return [family for family, problem in PROBLEMS.items() if parameter in parameters_of(problem)]


def make_problem(family: str, /, **parameters: object) -> "Problem":
    """The problem of a family with some parameters; one that is None keeps its default.

    `family` may also be a full name, such as `closest(alpha=3)`. Raises `ValueError` with the cause.
    """
    family, written = _split(family)
    problem = PROBLEMS.get(OTHER_SPELLINGS.get(family, family))
    if problem is None:
        raise ValueError(f"there is no problem {family!r}; choose from {', '.join(PROBLEMS)}")
    declared = parameters_of(problem)
    values: dict[str, int | bool] = {}
    for name, given in [*written, *parameters.items()]:
        if given is None:
            continue
        if name not in declared:
            others = " and ".join(families_with(name))
            hint = f"; it belongs to {others}" if others else ""
            raise ValueError(f"{family} has no parameter {name!r}{hint}")
        value = declared[name].checked(given)
        if values.setdefault(name, value) != value:
            raise ValueError(f"{name} is given twice, as {values[name]} and as {value}")
    return replace(problem, **values)  # type: ignore[type-var]


def problem_named(name: str) -> "Problem":
    """The problem with this `name`. Raises `ValueError` if there is none."""
    return make_problem(name)


def _split(name: str) -> tuple[str, list[tuple[str, str]]]:
    """The family in a name, and the names and values of the parameters in its brackets."""
    match = re.fullmatch(r"\s*(\w+)\s*\((.*)\)\s*", name) if isinstance(name, str) else None
    if not match:
        return str(name), []
    settings = (setting.partition("=") for setting in match[2].split(",") if setting.strip())
    return match[1], [(key.strip(), value.strip()) for key, _, value in settings]
