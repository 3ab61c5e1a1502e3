"""The options for reading a file. They are the fields of `File`, so a new field needs no code here."""

import os
from collections.abc import Mapping
from dataclasses import fields
from numbers import Integral
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_type_hints

from jobs.errors import InputError
from jobs.instances.source import File


class FileOption(NamedTuple):
    name: str
    kind: type
    choices: tuple[str, ...]
    help: str

    def convert(self, value: object) -> object:
        """`value` as `File` holds it."""
        if self.choices:
            if (choice := str(value).strip().lower()) in self.choices:
                return choice
            raise InputError(f"{self.name}: expected one of {', '.join(self.choices)}, not {value!r}")
        accepted, wanted = _ACCEPTED[self.kind]
        if not isinstance(value, accepted) or isinstance(value, bool) != (self.kind is bool):
            raise InputError(f"{self.name}: expected {wanted}, not {type(value).__name__}")
        return self.kind(value)


_ACCEPTED: dict[type, tuple[Any, str]] = {
    Path: (str | os.PathLike, "a path"),
    int: (Integral, "a whole number"),
    float: (Integral | float, "a number"),
    bool: (bool, "True or False"),
    str: (str | Integral, "text"),
}


def _option(name: str, hint: Any, help_text: str) -> FileOption:
    kind = get_args(hint)[0]  # every hint is `kind | None`
    choices = get_args(kind)
    return FileOption(name, str if choices else kind, choices, help_text)


_HINTS = get_type_hints(File)
FILE_OPTIONS = {
    item.name: _option(item.name, _HINTS[item.name], item.metadata["help"]) for item in fields(File)[1:]
}


def converted(options: Mapping[str, object]) -> dict[str, Any]:
    """The options that are set, checked."""
    for name in options:
        if name not in FILE_OPTIONS:
            raise InputError(f"there is no option `{name}`; the options are {', '.join(FILE_OPTIONS)}")
    return {name: FILE_OPTIONS[name].convert(value) for name, value in options.items() if value is not None}
