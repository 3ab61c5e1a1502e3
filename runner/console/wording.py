"""Numbers and names as people read them."""

import math
import unicodedata

_UNITS = ((3600.0, "h"), (60.0, "min"), (1.0, "s"), (1e-3, "ms"), (1e-6, "µs"))
_INVISIBLE = ("Cc", "Cs", "Zl", "Zp")
_REORDERING = ("LRO", "RLO", "LRE", "RLE", "LRI", "RLI", "FSI")


def value_text(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:.{max(decimals, 0)}f}"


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
