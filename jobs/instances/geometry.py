"""Distances between points, in the plane and on the globe."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from jobs.instances.raw import Lengths, Points

Measure: TypeAlias = Callable[[Points, Points], Points]
"""From (a, axes) starts and (b, axes) ends to their (a, b) distances. It obeys the triangle inequality."""

EARTH_RADIUS_KM = 6371.0088
"""The mean radius of the WGS 84 ellipsoid."""


def measured(measure: Measure, starts: Points, ends: Points) -> Lengths:
    # No way is longer than the detour through one point, and a central one makes that bound tight.
    hub = (ends.min(axis=0, keepdims=True) + ends.max(axis=0, keepdims=True)) / 2
    longest = min(float(measure(starts, via).max() + measure(via, ends).max()) for via in (hub, ends[:1]))
    return Lengths(lambda rows: measure(starts[rows], ends), longest, None)


def offsets(starts: Points, ends: Points) -> Iterator[Points]:
    """For each axis, the (starts, ends) differences."""
    return (np.subtract.outer(start, end) for start, end in zip(starts.T, ends.T.copy(), strict=True))


def euclidean(starts: Points, ends: Points) -> Points:
    total, *others = (np.square(offset, out=offset) for offset in offsets(starts, ends))
    for square in others:
        total += square
    return np.sqrt(total, out=total)


def great_circle_km(starts: Points, ends: Points) -> Points:
    """Between points given as longitude and latitude in degrees."""
    return EARTH_RADIUS_KM * central_angle(np.radians(starts), np.radians(ends))


def central_angle(starts: Points, ends: Points) -> Points:
    """Between points given as longitude and latitude in radians. By the chord, which is exact when near."""
    return 2 * np.arcsin(np.minimum(euclidean(_on_sphere(starts), _on_sphere(ends)) / 2, 1))


def _on_sphere(points: Points) -> Points:
    longitude, latitude = points.T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
