"""Distances between points, in the plane and on the globe."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from jobs.instances.raw import Indices, Lengths, Points, Selection
from kernels.model import Ints
from kernels.points.trigonometry import arcsine, sine_and_cosine

Measure: TypeAlias = Callable[[Points, Points], Points]
"""From (a, axes) starts and (b, axes) ends to their (a, b) distances. It obeys the triangle inequality."""

EARTH_RADIUS_KM = 6371.0088
"""The mean radius of the WGS 84 ellipsoid."""


@dataclass(frozen=True, eq=False)
class PointSpace:
    """A `Space` of points. With `rounding`, the starts are the ends, and each is at 0 from itself."""

    measure: Measure
    starts: Points
    ends: Points
    rounding: Callable[[Points], Points] | None
    is_symmetric: bool
    is_network: bool = False

    def size(self, inward: bool) -> int:
        return len(self.starts if inward else self.ends)

    @cached_property
    def _prepared(self) -> tuple[Measure, Points, Points]:
        """The measure, and the starts and ends axis by axis, with the work per point done once."""
        measure, points = self.measure, [self.starts] if self.is_symmetric else [self.starts, self.ends]
        if measure is great_circle_km:
            measure, points = _arc_km, [_on_sphere(np.radians(each)) for each in points]
        axes = [each.T.copy() for each in points]
        return measure, axes[0], axes[-1]

    def lengths(self, few: Indices, many: Indices | slice, inward: bool) -> Points:
        # Every measure gives exactly the same length in both directions.
        measure, starts, ends = self._prepared
        near, far = (ends, starts) if inward else (starts, ends)
        lengths = measure(
            near[:, few].T, (far[:, many] if isinstance(many, slice) else far.take(many, axis=1)).T
        )
        if self.rounding:
            lengths = self.rounding(lengths)
            # TSPLIB's GEO formula puts a node 1 km from itself.
            lengths[few[:, None] == np.r_[many]] = 0
        return lengths

    def scaled(self, few: Indices, many: Indices, inward: bool, scale: float) -> Ints | None:
        from kernels.points import blocks

        roundings = {None: blocks.AS_IT_IS, nearest_whole: blocks.TO_NEAREST, np.ceil: blocks.UPWARD}
        if self.measure not in (euclidean, great_circle_km) or self.rounding not in roundings:
            return None
        near, far = self._in_space[::-1] if inward else self._in_space
        radius = EARTH_RADIUS_KM * (self.measure is great_circle_km)
        return blocks.point_block(near, far, few, many, radius, roundings[self.rounding], scale)

    @cached_property
    def _in_space(self) -> tuple[Points, Points]:
        """The prepared starts and ends, with a third axis of zeros if they have two."""
        _, starts, ends = self._prepared
        starts = np.pad(starts, ((0, 3 - len(starts)), (0, 0)))
        return starts, starts if self.is_symmetric else np.pad(ends, ((0, 3 - len(ends)), (0, 0)))

    def definition(self) -> tuple[Any, ...]:
        # A few lengths tell the measures and roundings apart, whatever the functions are called.
        corners = np.array([[0.0, 0.0, 0.0], [3.3, 41.1, 7.7], [20.0, 5.0, 1.0]])[:, : self.ends.shape[1]]
        sample = replace(self, starts=corners, ends=corners).lengths(np.arange(3), np.arange(3), False)
        return "points", sample.round(3), self.starts.shape, self.starts, self.ends


def measured(
    measure: Measure, starts: Points, ends: Points, rounding: Callable[[Points], Points] | None = None
) -> Lengths:
    # No way is longer than the detour through one point, and a central one makes that bound tight.
    hub = (ends.min(axis=0, keepdims=True) + ends.max(axis=0, keepdims=True)) / 2
    longest = min(float(measure(starts, via).max() + measure(via, ends).max()) for via in (hub, ends[:1]))
    space, columns = PointSpace(measure, starts, ends, rounding, starts is ends), np.arange(len(ends))
    return Lengths(
        lambda rows: space.lengths(rows, slice(0, len(ends)), inward=False),
        longest + 1 if rounding else longest,
        0 if rounding else None,
        selection=Selection(space, np.arange(len(starts)), columns),
    )


def nearest_whole(lengths: Points) -> Points:
    return np.floor(lengths + 0.5)


def offsets(starts: Points, ends: Points) -> Iterator[Points]:
    """For each axis, the (starts, ends) differences."""
    return (start[:, None] - np.ascontiguousarray(end) for start, end in zip(starts.T, ends.T, strict=True))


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
    return _angle(_on_sphere(starts), _on_sphere(ends))


def _angle(starts: Points, ends: Points) -> Points:
    """Between points on the unit sphere."""
    return 2 * arcsine(np.minimum(euclidean(starts, ends) / 2, 1))


def _arc_km(starts: Points, ends: Points) -> Points:
    return EARTH_RADIUS_KM * _angle(starts, ends)


def _on_sphere(points: Points) -> Points:
    (east, front), (height, ring) = map(sine_and_cosine, points.T)
    return np.column_stack([ring * front, ring * east, height])
