"""Axes, and the lines, bands and dots between them."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from runner.console.wording import duration
from runner.report.traces import Floats

_ROUND_TIMES = [*(10.0**k for k in range(-6, 2)), 60.0, 600.0, *(3600.0 * 10**k for k in range(6))]


class Axis(NamedTuple):
    low: float
    high: float
    ticks: list[tuple[float, str]]
    logarithmic: bool = False

    def place(self, values: ArrayLike, start: float, end: float) -> Floats:
        """In pixels, from `start` at the low end to `end` at the high end. What is beyond is at the edge."""
        scale = np.log if self.logarithmic else np.asarray
        inside = np.clip(values, self.low, self.high)
        return np.interp(scale(inside), scale([self.low, self.high]), [start, end]).round(1)


class Mark(NamedTuple):
    path: str
    style: str
    """CSS classes."""
    tip: str = ""


class Plot:
    def __init__(self, width: int, height: int, x_axis: Axis, y_axis: Axis, left: int = 0) -> None:
        self.width, self.height, self.x_axis, self.y_axis = width, height, x_axis, y_axis
        self.left = left or 10 + 7 * max([3, *(len(label) for _, label in y_axis.ticks)])
        self.right, self.top, self.bottom = width - 20, 8, height - 22
        self.marks: list[Mark] = []

    def x(self, values: ArrayLike) -> Floats:
        return self.x_axis.place(values, self.left, self.right)

    def y(self, values: ArrayLike) -> Floats:
        return self.y_axis.place(values, self.bottom, self.top)

    def line(self, xs: ArrayLike, ys: ArrayLike, style: str) -> None:
        self.marks.append(
            Mark(f"M{' '.join(map('{:g} {:g}'.format, self.x(xs), self.y(ys)))}", f"line {style}")
        )

    def dot(self, x: float, y: float, style: str, tip: str) -> None:
        self.marks.append(Mark(f"M{self.x(x):g} {self.y(y):g}h0", f"dot {style}", tip))

    def steps(self, xs: ArrayLike, ys: ArrayLike, style: str, tip: str = "", until: float = np.inf) -> None:
        """A line that holds each value until the next."""
        if corners := self._corners(xs, ys):
            self.marks.append(Mark(f"{_staircase(corners)}H{self.x(until):g}", f"line {style}", tip))

    def band(self, xs: Floats, lows: ArrayLike, highs: ArrayLike, style: str) -> None:
        """The area between two such lines."""
        if corners := self._corners(xs, lows):
            back = "".join(f"V{y:g}H{x:g}" for x, y in reversed(self._corners(xs, highs)))
            self.marks.append(Mark(f"{_staircase(corners)}H{self.x(xs[-1]):g}{back}Z", f"band {style}"))

    def _corners(self, xs: ArrayLike, ys: ArrayLike) -> list[list[float]]:
        """The first, and the last in each pixel across: a chart's size does not grow with its data."""
        points = np.column_stack([self.x(xs), self.y(ys)])
        points = points[(np.diff(points[:, 0].round(), append=np.inf) > 0) | (np.arange(len(points)) == 0)]
        return points[np.diff(points[:, 1], prepend=np.inf) != 0].tolist()


def _staircase(corners: list[list[float]]) -> str:
    return "M{:g} {:g}".format(*corners[0]) + "".join(f"H{x:g}V{y:g}" for x, y in corners[1:])


def linear_axis(
    low: float, high: float, ticks: int, least_step: float = 0.0, unit: str | None = None
) -> Axis:
    """With about `ticks` ticks, at round numbers."""
    rough = max((high - low) / ticks, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * 0.999)
    marks = [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return Axis(low, high, [(mark, f"{mark:.12g} {unit if unit and mark else ''}".strip()) for mark in marks])


def duration_axis(longest: float, ticks: int) -> Axis:
    """From zero, with ticks that are round in seconds, minutes or hours."""
    longest = max(longest, 1e-3)
    size, unit = (3600, "h") if longest > 10800 else (60, "min") if longest > 300 else (1, "s")
    marks = linear_axis(0, longest / size, ticks, unit=unit).ticks
    return Axis(0, longest, [(mark * size, label) for mark, label in marks])


def log_time_axis(shortest: float, longest: float, ticks: int) -> Axis:
    """It begins on a tick and has at least two."""
    first = max(0, sum(mark <= shortest for mark in _ROUND_TIMES[:-1]) - 1)
    high = max(longest, _ROUND_TIMES[first + 1])
    marks = [mark for mark in _ROUND_TIMES[first:] if mark <= high]
    shown = marks[:: math.ceil(len(marks) / ticks)]
    return Axis(marks[0], high, [(mark, duration(mark)) for mark in shown], logarithmic=True)
