import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from runner.console.wording import quantity


@pytest.mark.parametrize(
    "arguments, text",
    [
        ((42.147749, "km"), "42.15 km"),
        ((11212.49, "m"), "11212.49 m"),
        ((0.0123456,), "0.01235"),
        ((100,), "100"),
        ((0,), "0"),
        ((math.inf, "km"), "none"),
        ((42.147749, "km", 42.147749), "42.15 km"),
        ((42.147749, "km", 42.147701, None), "42.14775 km"),
    ],
)
def test_values_have_sensible_digits(arguments, text):
    assert quantity(*arguments) == text


@given(st.integers(0, 2**30), st.integers(1, 50), st.integers(0, 9))
def test_an_open_gap_never_looks_closed(fixed_point, gap, decimals):
    bound, value = fixed_point / 10**decimals, (fixed_point + gap) / 10**decimals
    assert float(quantity(bound, None, value)) < float(quantity(value, None, bound))
