"""Axes, and lines between them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from runner.console.wording import duration
from runner.report.turns import Floats

_SHORTEST = 1e-6
_CLOCK_MARKS = (
    1e-6,
    1e-5,
    1e-4,
    1e-3,
    1e-2,
    0.1,
    1.0,
    10.0,
    60.0,
    600.0,
    *(3600.0 * 10**k for k in range(6)),
)


class Axis(NamedTuple):
    low: float
    high: float
    ticks: list[tuple[float, str]]
    logarithmic: bool = False

    def share(self, values: ArrayLike) -> Floats:
        """From 0 at the low end to 1 at the high end. What lies beyond is drawn at the edge."""
        inside = np.clip(np.asarray(values, float), self.low, self.high)
        if self.logarithmic:
            return np.log(inside / self.low) / math.log(self.high / self.low)
        return (inside - self.low) / (self.high - self.low)


class Mark(NamedTuple):
    path: str
    style: str
    """CSS classes."""
    tip: str = ""


@dataclass
class Plot:
    width: int
    height: int
    x_axis: Axis
    y_axis: Axis
    marks: list[Mark] = field(default_factory=list)
    left: int = 48
    top = 8

    @property
    def right(self) -> int:
        return self.width - 20

    @property
    def bottom(self) -> int:
        return self.height - 22

    def x(self, values: ArrayLike) -> Floats:
        return (self.left + self.x_axis.share(values) * (self.right - self.left)).round(1)

    def y(self, values: ArrayLike) -> Floats:
        return (self.bottom - self.y_axis.share(values) * (self.bottom - self.top)).round(1)

    def steps(self, xs: ArrayLike, ys: ArrayLike, until: float, style: str, tip: str = "") -> None:
        """A line that holds each value until the next."""
        if corners := self._corners(xs, ys):
            (x, y), *rest = corners
            path = f"M{x:g} {y:g}{''.join(f'H{x:g}V{y:g}' for x, y in rest)}H{self.x(until):g}"
            self.marks.append(Mark(path, f"line {style}", tip))

    def descent(self, xs: Floats, ys: Floats, style: str, tip: str) -> None:
        """Falling steps, which may come in from above the plot."""
        seen = ys <= self.y_axis.high
        above = [self.y_axis.high] if seen.any() and np.isfinite(ys[~seen]).any() else []
        self.steps([*xs[seen][: len(above)], *xs[seen]], [*above, *ys[seen]], xs[-1], style, tip)

    def band(self, xs: ArrayLike, lows: ArrayLike, highs: ArrayLike, until: float, style: str) -> None:
        """The area between two such lines."""
        if lower := self._corners(xs, lows):
            forth = "".join(f"H{x:g}V{y:g}" for x, y in lower)
            back = "".join(f"V{y:g}H{x:g}" for x, y in reversed(self._corners(xs, highs)))
            path = f"M{lower[0][0]:g} {lower[0][1]:g}{forth}H{self.x(until):g}{back}Z"
            self.marks.append(Mark(path, f"band {style}"))

    def dot(self, x: float, y: float, style: str, tip: str) -> None:
        self.marks.append(Mark(f"M{self.x(x):g} {self.y(y):g}h0", f"dot {style}", tip))

    def _corners(self, xs: ArrayLike, ys: ArrayLike) -> list[tuple[float, float]]:
        """The first, and the last in each pixel across: a chart's size does not grow with its data."""
        x, y = self.x(xs), self.y(ys)
        kept = np.diff(x.round(), append=np.inf) > 0
        kept[:1] = True
        x, y = x[kept], y[kept]
        changed = np.diff(y, prepend=np.inf) != 0
        return list(zip(x[changed].tolist(), y[changed].tolist(), strict=True))


def linear_axis(
    low: float,
    high: float,
    ticks: int,
    least_step: float = 0.0,
    label: Callable[[float], str] = "{:.12g}".format,
) -> Axis:
    """With about `ticks` ticks, at round numbers."""
    rough = max((high - low) / ticks, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * 0.999)
    marks = [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return Axis(low, high, [(mark, label(mark)) for mark in marks])


def duration_axis(longest: float, ticks: int) -> Axis:
    """From zero, with ticks that are round in seconds, minutes or hours."""
    longest = max(longest, 1e-3)
    size, unit = (3600, "h") if longest > 10800 else (60, "min") if longest > 300 else (1, "s")
    axis = linear_axis(0, longest / size, ticks, label=lambda mark: f"{mark:,.12g} {unit}" if mark else "0")
    return Axis(0, longest, [(mark * size, label) for mark, label in axis.ticks])


def log_time_axis(shortest: float, longest: float, ticks: int) -> Axis:
    """It begins on a tick and has at least two."""
    first = max(index for index, mark in enumerate(_CLOCK_MARKS[:-1]) if mark <= max(shortest, _SHORTEST))
    high = max(longest, _CLOCK_MARKS[first + 1])
    marks = [mark for mark in _CLOCK_MARKS[first:] if mark <= high]
    shown = marks[:: math.ceil(len(marks) / ticks)]
    return Axis(marks[0], high, [(mark, duration(mark)) for mark in shown], logarithmic=True)
