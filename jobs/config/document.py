"""YAML as a tree of text that remembers where each value stood.

No scalar is converted here. PyYAML would read `no` as false, `1:30` as 90 and the ID `007` as 7; the schema
knows what each key means and converts it.
"""

import re
from pathlib import Path
from typing import Any, TypeAlias

import yaml

from jobs.errors import InputError
from jobs.text import read_text

Place: TypeAlias = tuple[str | int, ...]
"""The keys and list positions that lead to a value."""

_NULLS = ("", "~", "null")
_MAX_VALUES = 2_000_000  # aliases can blow a few lines up without limit
_PASTED_SPACES = re.compile(r"(?:^|(?<=[:,-]))[ \xa0]+", re.MULTILINE)
"""Text that is copied from a web page may have no-break spaces where YAML needs plain ones."""


def _as_spaces(match: re.Match[str]) -> str:
    return " " * len(match[0])


class Document:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._origins: dict[Place, str] = {(): str(path)}
        self._merged: dict[yaml.Node, list[tuple[yaml.Node, yaml.Node]]] = {}
        self.tree = self._parse(_PASTED_SPACES.sub(_as_spaces, read_text(path)), (), None)
        if not isinstance(self.tree, dict):
            raise InputError(f"{path}: a config is a set of `key: value` lines, with at least `instances`")

    def override(self, assignment: str) -> None:
        """Apply one `KEY=VALUE`. A key such as `instances.0.p` reaches inside."""
        origin = f"--set {assignment}"
        key, equals, text = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{origin}: expected KEY=VALUE, such as time_limit=5")
        place = tuple(int(step) if step.isdecimal() else step for step in key.strip().lower().split("."))
        value, parent = self._parse(text, place, origin), self.tree
        try:
            for step in place[:-1]:
                parent = parent[step]
            parent[place[-1]] = value
        except (LookupError, TypeError):
            raise InputError(f"{origin}: {self.path} has no {key}") from None
        self._origins[place] = origin

    def origin(self, place: Place) -> str:
        """The file and line, or the override, of a value or else of the nearest thing around it."""
        while place not in self._origins:
            place = place[:-1]
        return self._origins[place]

    def _parse(self, text: str, place: Place, origin: str | None) -> Any:
        try:
            node = yaml.compose(text, yaml.BaseLoader)
            return None if node is None else self._convert(node, place, origin)
        except yaml.MarkedYAMLError as error:
            mark = error.problem_mark
            where = origin or f"{self.path}, line {mark.line + 1}, column {mark.column + 1}" if mark else ""
            hint = " (indent with spaces, not tabs)" if "'\\t'" in str(error.problem) else ""
            raise InputError(f"{where or self.path}: not valid YAML: {error.problem}{hint}") from None
        except yaml.YAMLError as error:
            raise InputError(f"{origin or self.path}: not valid YAML: {str(error).splitlines()[0]}") from None
        except RecursionError:
            raise InputError(f"{origin or self.path}: a value contains itself") from None

    def _convert(self, node: yaml.Node, place: Place, origin: str | None) -> Any:
        if len(self._origins) > _MAX_VALUES:
            raise InputError(f"{self.path}: holds more than {_MAX_VALUES:,} values")
        if place:
            self._origins[place] = origin or self._line(node)
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, (*place, index), origin) for index, item in enumerate(node.value)]
        if isinstance(node, yaml.ScalarNode):
            return None if not node.style and node.value.lower() in _NULLS else node.value
        mapping: dict[str, Any] = {}
        for key_node, value_node in self._entries(node, origin):
            where = origin or self._line(key_node)
            if not isinstance(key_node, yaml.ScalarNode):
                raise InputError(f"{where}: a key must be a plain word")
            key = key_node.value.strip().lower()
            if key in mapping:
                raise InputError(f"{where}: duplicate key `{key}`")
            mapping[key] = self._convert(value_node, (*place, key), origin)
            self._origins[*place, key] = where
        return mapping

    def _entries(self, node: yaml.Node, origin: str | None) -> list[tuple[yaml.Node, yaml.Node]]:
        """A mapping's keys and values, with those that `<<` merges in. Of equal keys, its own come first."""
        if node not in self._merged:  # once each, as merges of merges multiply
            entries = [entry for entry in node.value if entry[0].value != "<<"]
            for merged in (value for key, value in node.value if key.value == "<<"):
                for other in merged.value if isinstance(merged, yaml.SequenceNode) else [merged]:
                    if not isinstance(other, yaml.MappingNode):
                        raise InputError(f"{origin or self._line(other)}: `<<` takes keys, as in `<<: *base`")
                    taken = {str(key.value).lower() for key, _ in entries}
                    entries += [
                        e for e in self._entries(other, origin) if str(e[0].value).lower() not in taken
                    ]
            self._merged[node] = entries
        return self._merged[node]

    def _line(self, node: yaml.Node) -> str:
        return f"{self.path}, line {node.start_mark.line + 1}"
