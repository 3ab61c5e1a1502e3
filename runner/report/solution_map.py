"""The geometry of a solution's map. The template turns it into SVG, whose marks name themselves on hover."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from jobs.instances.instance import Instance, Label
from kernels.problems import PROBLEMS
from runner.api.result import Result, Service

Point: TypeAlias = tuple[float, float]

_WIDTH, _MAX_HEIGHT, _MARGIN = 1000, 640, 50
_KM_PER_DEGREE = 111.2
_MAX_NAMED_CLIENTS = 1500
"""Beyond this many, an element for each client would make the page slow."""


class Catchment(NamedTuple):
    """A center and its clients. `links` and `dots` are SVG paths."""

    center: Label
    at: Point
    links: str
    dots: str


class Map(NamedTuple):
    width: int
    height: int
    dot: float
    """The diameter of a client."""
    catchments: list[Catchment]
    unused_sites: str
    worst_route: list[Point]
    named: list[tuple[Point, Service]]
    scale_length: float
    scale_label: str


def draw_map(instance: Instance, result: Result) -> Map | None:
    """None if there are no coordinates or no centers."""
    if instance.client_points is None or instance.site_points is None or result.worst_client is None:
        return None
    flat = np.vstack([instance.client_points, instance.site_points])
    points, height, per_unit = _fitted(_in_kilometres(flat) if instance.geographic else flat)
    clients = dict(zip(instance.client_ids, points[: result.n], strict=True))
    sites = dict(zip(instance.site_ids, points[result.n :], strict=True))
    served = defaultdict(list)
    for service in result.assignment:
        served[service.center].append(clients[service.client])
    taken = {*clients.values(), *(sites[center] for center in result.centers)}
    named = result.assignment if result.n <= _MAX_NAMED_CLIENTS else [result.worst_client]
    length = _round_length(_WIDTH / 5 / per_unit)
    return Map(
        width=_WIDTH,
        height=height,
        dot=round(min(9, max(2, 130 / math.sqrt(result.n))), 1),
        catchments=[_catchment(center, sites[center], served[center]) for center in result.centers],
        unused_sites=_dots(site for site in sites.values() if site not in taken),
        worst_route=_route(result, clients, sites),
        named=[(clients[service.client], service) for service in named],
        scale_length=round(length * per_unit, 1),
        scale_label=f"{length:,g}{' km' * instance.geographic}",
    )


def _in_kilometres(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    """An equirectangular projection, cut where no point is, so that a region on the date line stays whole."""
    longitudes, latitudes = degrees[:, 0] % 360, degrees[:, 1]
    ordered = np.sort(longitudes)
    west = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()]
    shrink = math.cos(math.radians((latitudes.min() + latitudes.max()) / 2))
    return _KM_PER_DEGREE * np.column_stack([(longitudes - west) % 360 * shrink, latitudes])


def _fitted(flat: NDArray[np.float64]) -> tuple[list[Point], int, float]:
    """The points in the picture, with north up; its height; and its units for one of theirs."""
    spans = np.ptp(flat, axis=0)
    per_unit = 1 / (float((spans / (np.array([_WIDTH, _MAX_HEIGHT]) - 2 * _MARGIN)).max()) or 1)
    height = round(spans[1] * per_unit) + 2 * _MARGIN
    placed = (flat - flat.min(axis=0) - spans / 2) * (per_unit, -per_unit) + (_WIDTH / 2, height / 2)
    return [(x, y) for x, y in placed.round(1).tolist()], height, per_unit


def _round_length(most: float) -> float:
    power = 10 ** math.floor(math.log10(most))
    return max((step * power for step in (2, 5) if step * power <= most), default=power)


def _catchment(center: Label, at: Point, clients: list[Point]) -> Catchment:
    return Catchment(center, at, "".join(f"M{at[0]} {at[1]} {x} {y}" for x, y in clients), _dots(clients))


def _dots(points: Iterable[Point]) -> str:
    """Lines of no length, which their caps make visible."""
    return "".join(f"M{x} {y}h0" for x, y in points)


def _route(result: Result, clients: dict[Label, Point], sites: dict[Label, Point]) -> list[Point]:
    """The ways that the worst cost adds up."""
    worst = result.worst_client
    assert worst
    client, centers = (
        clients[worst.client],
        [sites[site] for site in (worst.center, worst.backup) if site is not None],
    )
    goes_on = PROBLEMS[result.problem].needs_site_distances
    return [client, *centers] if goes_on else [centers[0], client, *centers[1:]]
