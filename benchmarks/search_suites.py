"""The cases that the search is timed on, each with the value that it has to reach."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from jobs.instances import load, make_case
from jobs.instances.source import OrLibrary, RegularGraph, Source, TspLibrary
from jobs.reference.published import Published, published_cases
from kernels.model import Case


class Trial(NamedTuple):
    name: str
    case: Case
    target: int | None
    """None where nothing is published: then it is what a run as long as the cap finds."""


class Suite(NamedTuple):
    trials: Callable[[], Iterator[Trial]]
    cap: float
    """Seconds a run."""


def _is_first_n(row: Published) -> bool:
    return "best known before" in row.source


def _source(row: Published) -> Source:
    if row.instance.startswith("pmed"):
        return OrLibrary(int(row.instance.removeprefix("pmed")), row.n if _is_first_n(row) else None)
    return TspLibrary(row.instance, decimals=2)


def _published(keep: Callable[[Published], bool]) -> Iterator[Trial]:
    for row in filter(keep, published_cases().values()):
        instance = load(_source(row))
        case = make_case(instance, row.problem, row.p)
        yield Trial(row.instance, case, int(row.value.scaleb(instance.decimals)))


def _orlib(problem: str) -> Iterator[Trial]:
    return _published(
        lambda row: row.instance.startswith("pmed") and row.problem == problem and not _is_first_n(row)
    )


def _tsplib(*names: str) -> Iterator[Trial]:
    return _published(lambda row: row.instance in names)


def _hard() -> Iterator[Trial]:
    return _published(lambda row: row.instance == "pcb3038" and 20 <= row.p <= 100)


def _regular_graph(seed: int, centers: tuple[int, ...]) -> Iterator[Trial]:
    instance = load(RegularGraph(2500, 250, seed))
    return (Trial(f"rndkreg/{seed}", make_case(instance, "pscp", p), None) for p in centers)


SUITES = {
    **{problem: Suite(partial(_orlib, problem), 5) for problem in ("pcp", "pncp", "pscp", "neighbour")},
    "first-n": Suite(partial(_published, _is_first_n), 5),
    "tsplib": Suite(partial(_tsplib, "u1060", "rl1323", "u1817"), 5),
    "pcb3038": Suite(partial(_tsplib, "pcb3038"), 60),
    "hard": Suite(_hard, 60),
    "rndkreg": Suite(partial(_regular_graph, 1, (5, 10, 20, 30, 40, 50, 60, 80, 100, 150, 200)), 60),
    "rndkreg-unseen": Suite(partial(_regular_graph, 7, (8, 25, 45, 70, 120, 180)), 60),
}
