"""The geometry of a solution's map. The template turns it into SVG, and `map.js` pans and zooms it."""

import math

import numpy as np
from numpy.typing import NDArray

from runner.report.coverage import Coverage, Indices

_WIDTH, _MAX_HEIGHT, _MARGIN = 100_000, 64_000, 5_000
"""In hundredths of a pixel, so that whole numbers stay exact enough when the map is enlarged."""
_KM_PER_DEGREE = 111.2
_COLOURS = ("#2563c9", "#12805c", "#d9820b", "#8a4fc7", "#0e93a8", "#c2478f", "#6b8e1f", "#8a5a3b")
_COMPASS = np.array([np.cos(np.arange(64) * np.pi / 32), np.sin(np.arange(64) * np.pi / 32)])


class Map:
    """Up to `dots` clients are drawn. The `centers` (as positions) get an area, and the `worst` a name."""

    width = _WIDTH

    def __init__(self, coverage: Coverage, centers: Indices, worst: Indices, dots: int) -> None:
        instance, self._coverage = coverage.instance, coverage
        assert instance.client_points is not None and instance.site_points is not None
        flat = np.vstack([instance.client_points, instance.site_points])
        points, self.height, per_unit = _fitted(_in_kilometres(flat) if instance.geographic else flat)
        self.clients, self.sites = np.split(points, [len(instance.client_points)])
        self._west, self._east = points[:, 0].min(), points[:, 0].max()
        kilometres = 360 * _kilometres_east(flat) if instance.geographic else 0
        self._circuit = round(kilometres * per_unit) if kilometres * per_unit < 2 * _WIDTH else 0
        """The width of 360 degrees, if the shortest way between two places may leave the map at its side."""
        # No one scale fits a map that spans much of the globe.
        self.per_unit = 0 if instance.geographic and np.ptp(flat[:, 1]) > 40 else per_unit
        self.drawn = _thinned(self.clients, dots)
        self.dot = round(min(9, max(2, 130 / math.sqrt(len(self.drawn)))), 1)
        self.detailed = len(self.clients) <= dots // 20
        """Whether every client has a name and a line to its center."""
        self.worst = sorted({*worst[:10].tolist(), *coverage.worst[centers].tolist()} - {-1})
        self.named = range(len(self.clients)) if self.detailed else sorted({*worst.tolist(), *self.worst})
        unused = np.delete(self.sites, coverage.sites, axis=0)
        unused = unused[~np.isin(unused @ [_WIDTH, 1], self.clients @ [_WIDTH, 1])]
        self.unused_sites = _dots(unused[_thinned(unused, dots // 5)])
        # From west to east, so that centers near each other seldom share a colour.
        self.colours = np.array(_COLOURS)[self.sites[coverage.sites, 0].argsort().argsort() % len(_COLOURS)]

    def by_colour(self) -> list[tuple[str, str, str, str]]:
        """Each colour with the paths of its clients, their lines and its centers."""
        coverage, layers = self._coverage, []
        for colour in _COLOURS:
            own = self.drawn[self.colours[coverage.group[self.drawn]] == colour]
            ends = np.stack([self.clients[own], self.sites[coverage.assignment.first[own]]], axis=1)
            links = "".join(map(self._line, ends)) if self.detailed else ""
            centers = self.sites[coverage.sites[self.colours == colour]]
            layers.append((colour, _dots(self.clients[own]), links, _dots(centers)))
        return layers

    def area(self, center: int) -> str:
        """An outline of a center and its clients: the outermost of them in each of 64 directions."""
        coverage = self._coverage
        own = self.clients[self.drawn[coverage.group[self.drawn] == center]]
        points = self._near(np.vstack([own, hub := self.sites[coverage.sites[center]]]), hub)
        return self._path(points[list(dict.fromkeys((points @ _COMPASS).argmax(axis=0)))], "Z")

    def route(self, client: int) -> str:
        """The distances that make up a client's cost."""
        start, centers = self.clients[client], self.sites[self._coverage.relied_on(client)]
        if self._coverage.problem.needs_site_distances:
            return self._line(np.vstack([start, centers]))
        return "".join(self._line(np.array([start, center])) for center in centers)

    def to_backup(self, site: int) -> str:
        return self._line(self.sites[[site, self._coverage.backups[site]]])

    def _near(self, points: Indices, place: Indices) -> Indices:
        """The points, moved round the globe where that brings them nearer to `place`."""
        if not self._circuit:
            return points
        return points - np.rint((points - place) / self._circuit).astype(np.intp) * (self._circuit, 0)

    def _line(self, points: Indices) -> str:
        legs = self._near(np.diff(points, axis=0), np.zeros(2, np.intp))
        return self._path(np.vstack([points[0], legs]).cumsum(axis=0))

    def _path(self, points: Indices, end: str = "") -> str:
        """What leaves the map at one side is drawn again at the other."""
        west, east = points[:, 0].min() < self._west, points[:, 0].max() > self._east
        shifts = [0, *[self._circuit] * int(west), *[-self._circuit] * int(east)]
        return "".join(
            "M" + " ".join(map(str, np.add(points, (x, 0)).ravel().tolist())) + end for x in shifts
        )


def _kilometres_east(degrees: NDArray[np.float64]) -> float:
    """Of one degree of longitude, at the map's middle latitude."""
    return _KM_PER_DEGREE * math.cos(math.radians((degrees[:, 1].min() + degrees[:, 1].max()) / 2))


def _in_kilometres(degrees: NDArray[np.float64]) -> NDArray[np.float64]:
    """An equirectangular projection, cut where no point is, so that a region on the date line stays whole."""
    longitudes, latitudes = degrees[:, 0] % 360, degrees[:, 1]
    ordered = np.sort(longitudes)
    west = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()]
    return np.column_stack([(longitudes - west) % 360, latitudes]) * (
        _kilometres_east(degrees),
        _KM_PER_DEGREE,
    )


def _fitted(flat: NDArray[np.float64]) -> tuple[Indices, int, float]:
    """The points in the picture, with north up; its height; and its units for one of theirs."""
    spans = np.ptp(flat, axis=0)
    per_unit = 1 / (float((spans / (np.array([_WIDTH, _MAX_HEIGHT]) - 2 * _MARGIN)).max()) or 1)
    height = round(spans[1] * per_unit) + 2 * _MARGIN
    placed = (flat - flat.min(axis=0) - spans / 2) * (per_unit, -per_unit) + (_WIDTH / 2, height / 2)
    return placed.round().astype(np.intp), height, per_unit


def _thinned(points: Indices, most: int) -> Indices:
    """At most `most` points: one from each square of a grid, so that remote places stay in view."""
    kept, side = np.arange(len(points)), 20
    while len(kept) > max(most, 1):
        kept = kept[np.unique(points[kept] // side @ [_WIDTH, 1], return_index=True)[1]]
        side += side // 4
    return kept


def _dots(points: Indices) -> str:
    """Lines of no length, which their caps make visible."""
    return "".join(map("M{} {}h0".format, *points.T.tolist()))
