"""Numbers and names as people read them."""

import math
import unicodedata

_UNITS = ((3600.0, "h"), (60.0, "min"), (1.0, "s"), (1e-3, "ms"), (1e-6, "µs"))
_INVISIBLE = ("Cc", "Cs", "Zl", "Zp")
_REORDERING = ("LRO", "RLO", "LRE", "RLE", "LRI", "RLI", "FSI")


def value_text(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:.{max(decimals, 0)}f}"


def quantity(value: float | None, unit: str | None = None, *apart_from: float | None) -> str:
    """A distance or cost with its unit and sensible digits: `42.15 km`, `0.01235 h`, `127`.

    It gets as many more digits as it takes to tell it from each of `apart_from`. Pass a value's bound there,
    and a bound's value, so that an open gap never looks closed.
    """
    if value is None or math.isinf(value):
        return "none"
    text = value_text(value, sensible_decimals(value, *apart_from))
    text = text.rstrip("0").removesuffix(".") if "." in text else text
    return f"{text} {unit}" if unit else text


def sensible_decimals(*values: float | None) -> int:
    """Two, or more to give the largest value four significant digits and keep unequal values unequal."""
    finite = {value for value in values if value is not None and math.isfinite(value)}
    largest = max(map(abs, finite), default=0)
    decimals = max(2, 3 - math.floor(math.log10(largest))) if largest else 2
    while len({round(value, decimals) for value in finite}) < len(finite):
        decimals += 1
    return decimals


def gap_text(gap: float) -> str:
    """A fraction as a percentage. A gap that is open never reads as zero."""
    return "<0.01%" if 0 < gap < 0.0001 else f"{gap:.2%}"


def duration(seconds: float) -> str:
    """Three digits and a unit."""
    size, unit = next((entry for entry in _UNITS if seconds >= entry[0]), _UNITS[-1] if seconds else (1, "s"))
    amount = seconds / size
    return f"{amount:,.0f} {unit}" if amount >= 100 else f"{round(amount, 2):.3g} {unit}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(part: float | None, whole: float | None) -> float | None:
    """How far `part` is above `whole`."""
    if part is None or whole is None or math.isinf(whole) or (not whole and part):
        return None
    return 0.0 if part == whole else 100 * (part - whole) / whole


def printable(text: object) -> str:
    """A name on one line, with control characters spelled out so that no terminal obeys them."""
    name = str(text)
    return name if name.isprintable() else "".join(map(_spelled, name))


def _spelled(character: str) -> str:
    acts = (
        unicodedata.category(character) in _INVISIBLE or unicodedata.bidirectional(character) in _REORDERING
    )
    return ascii(character)[1:-1] if acts else character
