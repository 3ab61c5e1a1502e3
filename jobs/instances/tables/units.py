"""Units of length and time, in headings and in cells; and angles in degrees, minutes and seconds."""

import re

# Each unit's size in metres or seconds, and its spellings.
_LENGTHS = {
    "m": (1.0, r"m|met(?:er|re|ro)s?|metri"),
    "km": (1000.0, r"kms?|[kq]u?il[oó]met\w+"),
    "mi": (1609.344, r"mi|miles?"),
    "ft": (0.3048, r"ft|feet"),
}
_TIMES = {
    "s": (1.0, r"s|se[ck]s?|se[ckg][ou]nd\w*"),
    "min": (60.0, r"mins?|minut\w*"),
    "h": (3600.0, r"h|hrs?|hours?|std|stunden?|heures?|horas?"),
}
_UNITS = _LENGTHS | _TIMES
_AMOUNT = re.compile(r"(\d[\d.,' ]*?) ?([^\W\d_]+)\.?(?: |(?=\d)|$)")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW]?) ?([+-]?){_PART}(?:[°ºod: ] ?(?:{_PART}(?:['\u2019\u2032m: ] ?"
    rf"(?:{_PART}(?:[\"\u201d\u2033]|['\u2019\u2032]{{2}})?)?)?)?)? ?([NSEW]?)",
    re.IGNORECASE,
)


def _unit_named(word: str) -> str | None:
    return next((unit for unit, (_, names) in _UNITS.items() if re.fullmatch(names, word.lower())), None)


def unit_in(heading: str) -> str | None:
    """The one unit that a heading names, as in `distance_km`, `Time (min)` or `TotalMiles`."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])|'s\b", " ", heading))
    units = [unit for word in words if (unit := _unit_named(word))]
    if units[:1] == ["min"] and words[0].lower() == "min" and len(words) > 1:  # As in `min_distance`.
        del units[0]
    return units[0] if len(set(units)) == 1 else None


def factor(unit: str, target: str) -> float | None:
    """How many of `target` make one `unit`. None between a length and a time."""
    for kind in (_LENGTHS, _TIMES):
        if unit in kind and target in kind:
            return kind[unit][0] / kind[target][0]
    return 1.0 if unit == target else None


def amounts(cell: str) -> list[tuple[str, str]]:
    """The numbers and units in `12 km`, `1 h 5 min` or `1:05:30`; none if the cell is anything else.

    A clock time of two parts is hours and minutes.
    """
    if clock := _CLOCK.fullmatch(cell):
        days, hours, minutes, seconds = clock.groups("0")
        return [(minutes, "min"), (str(24 * int(days) + int(hours)), "h"), (seconds, "s")]
    found = [(number, _unit_named(word)) for number, word in _AMOUNT.findall(cell)]
    if not found or _AMOUNT.sub("", cell) or not all(unit for _, unit in found):
        return []
    is_time = any(unit == "h" for _, unit in found)  # As in `1h 5m`.
    return [(number, "min" if is_time and unit == "m" else str(unit)) for number, unit in found]


def angle(cell: str) -> tuple[float, str] | None:
    """The signed degrees and the compass letter, if any, of `45°13'11"N`, `W 93.2` and their like."""
    if not (match := _ANGLE.fullmatch(cell)):
        return None
    before, sign, *parts, after = match.groups("")
    degrees, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
    letter = (before + after).upper()
    if len(letter) > 1 or (letter and sign == "-") or max(minutes, seconds) > 60:
        return None
    size = degrees + minutes / 60 + seconds / 3600
    return -size if sign == "-" or letter in ("S", "W") else size, letter
