"""Coordinate reference systems: whether distances are measured in the plane or on the globe."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jobs.errors import InputError
from jobs.instances.formats.extras import require
from jobs.instances.geometry import euclidean, great_circle_km, measured
from jobs.instances.raw import Points, RawInstance

_WGS84 = "OGC:CRS84"
_NAMES_OF_WGS84 = re.compile(r"(.*:)?CRS84|(.*:)?EPSG:[\d.:]*(?<=:)4326", re.IGNORECASE)
_UNITS = {"metre": "m", "kilometre": "km", "foot": "ft", "US survey foot": "ft"}
_MAX_DISTORTION = 0.01
_REGION_DEGREES = 20


class Placed(NamedTuple):
    """Points, ready to be measured."""

    points: Points
    geographic: bool
    unit: str | None = None
    crs: str | None = None
    """Only if it is projected."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def describing(self, raw: RawInstance) -> RawInstance:
        return replace(raw, crs=self.crs).warning(*self.warnings).noting(*self.notes)


def place(origin: str, points: Points, crs: str | None) -> Placed:
    """A projection is kept if it is true to scale at these points. Web Mercator, for one, is not."""
    if crs is None:
        return _without_crs(points)
    if _NAMES_OF_WGS84.fullmatch(crs):
        return Placed(points, True, "km")
    pyproj = require("pyproj", origin)
    try:
        system = pyproj.CRS(crs)
    except pyproj.exceptions.CRSError:
        raise InputError(f"{origin}: unknown coordinate system {crs[:80]!r}") from None
    if system.name.lower().startswith("undefined"):  # What a GeoPackage has in place of none.
        return _without_crs(points)
    axis, note = system.axis_info[0], f"The coordinate system is {system.name}"
    unit = _UNITS.get(axis.unit_name, axis.unit_name)
    if system.is_engineering:
        return Placed(points, False, unit, None, (f"{note}.",))
    degrees = _transformed(origin, points, crs, _WGS84)
    if system.is_geographic:
        return Placed(degrees, True, "km", None, (f"{note}.",))
    # How long a step of one unit along each axis is on the ground, as a share of its length on the map.
    steps = (_transformed(origin, points + step, crs, _WGS84) for step in np.eye(2))
    ground = np.array([pyproj.Geod(ellps="WGS84").inv(*degrees.T, *step.T)[2] for step in steps])
    distortion = np.abs(axis.unit_conversion_factor / ground - 1).max()
    if distortion <= _MAX_DISTORTION:
        return Placed(points, False, unit, crs, (f"{note}, in {unit}.",))
    note += f", which distorts lengths here by up to {distortion:.0%}, so they are measured on the globe."
    return Placed(degrees, True, "km", None, (note,))


def _without_crs(points: Points) -> Placed:
    if (np.abs(points) > (180, 90)).any() or not (points % 1).any():
        return Placed(points, False, notes=("No coordinate system is named, and these are not degrees.",))
    note = "No coordinate system is named; the coordinates fit longitude and latitude, and are taken as such."
    if np.ptp(points, axis=0).max() < _REGION_DEGREES:
        return Placed(points, True, "km", notes=(note,))
    advice = "If they are x and y in a plane, set `columns` (--columns 'x=geometry x,y=geometry y')."
    return Placed(points, True, "km", warnings=(f"{note} {advice}",))


def in_system_of(clients: RawInstance, sites: RawInstance) -> RawInstance:
    """The sites' points in the clients' coordinate system, if each has one and the two differ."""
    known = all(raw.crs or raw.geographic for raw in (clients, sites))
    if not known or clients.crs == sites.crs or sites.site_points is None:
        return sites
    points = _transformed(sites.origin, sites.site_points, sites.crs, clients.crs)
    lengths = measured(great_circle_km if clients.geographic else euclidean, points, points)
    moved = replace(sites, by_client=lengths, between=lengths, client_points=points, site_points=points)
    moved = replace(moved, geographic=clients.geographic, crs=clients.crs, unit=clients.unit)
    return moved.noting("The sites were transformed to the clients' coordinate system.")


def _transformed(origin: str, points: Points, start: str | None, end: str | None) -> Points:
    """From one system to another, where None is longitude and latitude."""
    pyproj = require("pyproj", origin)
    try:
        transformer = pyproj.Transformer.from_crs(start or _WGS84, end or _WGS84, always_xy=True)
        return np.column_stack(transformer.transform(*points.T.tolist(), errcheck=True))
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{origin}: the coordinates do not fit their coordinate system ({error})") from None
