"""Sine, cosine and arcsine from +, -, * and the square root, which IEEE 754 defines to the last bit.

The last bit of NumPy's own depends on the processor and the C library, and can change a rounded distance.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

import numpy as np

from kernels.model import Floats

_is_native = ContextVar("is_native", default=False)
_STEPS = 64
_BITS = 256
_TILE = 2**13
_SERIES = (
    0.16666666666666669,
    0.0749999999999834,
    0.04464285714653523,
    0.03038194412500875,
    0.022372173467043486,
    0.017352380709839098,
    0.01397138708310213,
    0.011477517005507167,
    0.01033337215296726,
    0.00541318448371551,
    0.017518833979538666,
    -0.015032162599250309,
    0.02887836274645239,
)
"""P, lowest power first, with arcsin(s) = s + s^3 P(s^2) to 1e-17 for s <= 1/2. It is the Taylor series,
shortened by Chebyshev economisation."""


@contextmanager
def native_trigonometry(is_used: bool = True) -> Iterator[None]:
    """Whether to use NumPy's functions, for stored results whose digest is of distances made with them."""
    token = _is_native.set(is_used)
    try:
        yield
    finally:
        _is_native.reset(token)


def is_native() -> bool:
    return _is_native.get()


def arcsine(sines: Floats) -> Floats:
    """Of numbers from 0 to 1, within two units in the last place."""
    if is_native():
        return np.arcsin(sines)
    angles = sines.flatten()
    for first in range(0, len(angles), _TILE):  # The temporary arrays stay in the processor's cache.
        angles[first : first + _TILE] = arcsine_series(angles[first : first + _TILE])
    return angles.reshape(sines.shape)


def arcsine_series(sine: Any) -> Any:
    """Of an array, or in a kernel of one number. Above 1/2 it is pi/2 - 2 arcsin(sqrt((1 - s) / 2))."""
    z, c = np.fmin(sine * sine, (1 - sine) * 0.5), _SERIES
    # Estrin's scheme, whose terms do not wait for each other as Horner's do.
    z2 = z * z
    z4 = z2 * z2
    low = c[0] + z * c[1] + z2 * (c[2] + z * c[3])
    middle = c[4] + z * c[5] + z2 * (c[6] + z * c[7])
    high = c[8] + z * c[9] + z2 * (c[10] + z * c[11]) + z4 * c[12]
    root, is_high = np.sqrt(z), sine > 0.5
    angle = root + root * z * (low + z4 * (middle + z4 * high))
    return is_high * (np.pi / 2) + (1.0 - 3.0 * is_high) * angle


def sine_and_cosine(angles: Floats) -> tuple[Floats, Floats]:
    """Correctly rounded for nearly every angle, from those of the nearest multiple a of 1/64."""
    if is_native():
        return np.sin(angles), np.cos(angles)
    steps, position = np.unique(np.rint(angles * _STEPS), return_inverse=True)
    table = np.array([_at_step(int(step)) for step in steps]).reshape(-1, 2, 3)
    sine, cosine = table.transpose(1, 2, 0)[:, :, position]
    rest = angles - steps[position] / _STEPS
    return _shifted(sine, cosine, rest), _shifted(cosine, sine, -rest)


def _shifted(value: Floats, slope: Floats, rest: Floats) -> Floats:
    """value * cos(rest) + slope * sin(rest). The leading terms are multiples of 2^-52, so they are exact."""
    square, rest_high = rest * rest, np.rint(rest * 2**26) / 2**26
    cosine_tail = square * (-1 / 2 + square * (1 / 24 - square / 720))
    sine_tail = rest * square * (-1 / 6 + square * (1 / 120 - square / 5040))
    small = value[2] + (slope[1] + slope[2]) * rest + slope[0] * (rest - rest_high)
    small += (value[0] + value[1]) * cosine_tail + (slope[0] + slope[1]) * sine_tail
    return (value[0] + value[1] + slope[0] * rest_high) + small


@cache
def _at_step(step: int) -> list[list[float]]:
    """The sine and cosine of step / 64, each as a multiple of 2^-26, one of 2^-52, and the remainder.

    e^(ia) is (1 + ia / 2^100) squared 100 times, here in integers.
    """
    real, imaginary = 1 << _BITS, (step << _BITS - 100) // _STEPS
    for _ in range(100):
        real, imaginary = real * real - imaginary * imaginary >> _BITS, 2 * real * imaginary >> _BITS
    parts = []
    for number in (imaginary, real):
        high, middle = (round(number / 2 ** (_BITS - bits)) << _BITS - bits for bits in (26, 52))
        parts.append([part / 2**_BITS for part in (high, middle - high, number - middle)])
    return parts
