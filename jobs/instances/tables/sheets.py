"""Choosing one table in a file that holds several: a workbook's sheet, or a GeoPackage's layer."""

from pathlib import Path

from jobs.errors import InputError


def chosen_name(path: Path, kind: str, names: list[str], choice: str) -> str:
    """The name that the user chose, in any letter case or by its position from 1."""
    choices = {str(number): name for number, name in enumerate(names, 1)}
    choices |= {name.casefold(): name for name in names}
    if str(choice).casefold() not in choices:
        raise InputError(f"{path}: there is no {kind} {choice!r}, only {names}")
    return choices[str(choice).casefold()]


def only_name(path: Path, kind: str, names: list[str], option: str) -> str:
    """The one name there is. Of several, the user must choose with `option`."""
    if len(names) != 1:
        flag = option.replace("_", "-")
        raise InputError(f"{path}: choose one of the {kind}s {names} with `{option}` (--{flag} NAME)")
    return names[0]
