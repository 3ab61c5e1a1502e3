"""`campaign.json`: what the rows in a campaign's folder are results of."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, Self, get_args

from jobs.errors import InputError
from jobs.instances.instance import Label
from jobs.instances.source import Source
from jobs.plan import Plan
from jobs.tasks import CaseName, CaseSpec, Settings, Task, tasks_of
from runner.storage.layout import FORMAT_VERSION, Origin, check_version

_SOURCES = {kind.__name__: kind for kind in get_args(Source)}


@dataclass
class Manifest:
    cases: dict[int, CaseSpec] = field(default_factory=dict)
    """By key: every case that any attempt has planned."""
    site_ids: dict[str, list[Label]] = field(default_factory=dict)
    """By instance digest, for the instances whose sites are not simply numbered from 1."""
    attempts: list[dict[str, Any]] = field(default_factory=list)
    """Per attempt: its number, start, config, versions and hardware."""
    planned: list[int] = field(default_factory=list)
    """The cases of the last attempt's config, which `seeds` belong to as well."""
    seeds: list[int] = field(default_factory=list)

    def tasks(self) -> list[Task]:
        return list(tasks_of([self.cases[key] for key in self.planned], self.seeds))

    def reported_runs(self) -> dict[Origin, int]:
        """How many runs each worker of the last attempt told the master that it had stored."""
        last = self.attempts[-1] if self.attempts else {}
        return {Origin(last["attempt"], rank): runs for rank, runs in last.get("reported_runs", ())}

    def missing_runs(self, stored_runs: Mapping[Origin, int]) -> str | None:
        """What is wrong, if fewer than those are found."""
        reported = self.reported_runs()
        lacking = {origin: runs - stored_runs.get(origin, 0) for origin, runs in reported.items()}
        if not (short := {origin: runs for origin, runs in lacking.items() if runs > 0}):
            return None
        return (
            f"{sum(short.values())} of the {sum(reported.values())} runs that the workers reported "
            f"are missing, first from {min(short).path(Path())}. Check that all nodes share the folder; "
            "the campaign's command runs them again"
        )

    def labels(self, spec: CaseSpec, sites: tuple[int, ...]) -> tuple[Label, ...]:
        ids = self.site_ids.get(spec.digest)
        return tuple(ids[site] if ids else site + 1 for site in sites)

    def admit(self, plan: Plan, folder: Path) -> None:
        """Take on a plan, unless its results would not be comparable with those already there.

        The plan's cases become continuations of the stored ones.
        """
        stored = {spec.name: spec for spec in self.cases.values()}
        last_attempt = max((attempt["attempt"] for attempt in self.attempts), default=0)
        for index, spec in enumerate(plan.cases):
            earlier = stored.get(spec.name, spec)
            if difference := _difference(earlier, spec):
                raise InputError(
                    f"{folder} holds results of {spec.name} {difference}. "
                    "Old and new results would mix: undo the change, or choose another folder with --out"
                )
            plan.cases[index] = spec.continuing(earlier, last_attempt)
        self.cases.update({spec.key: spec for spec in plan.cases})
        self.planned, self.seeds = [spec.key for spec in plan.cases], plan.seeds
        for digest, instance in plan.instances.items():
            if instance.site_ids != tuple(range(1, len(instance.site_ids) + 1)):
                self.site_ids[digest] = list(instance.site_ids)

    def to_json(self, folder: Path) -> str:
        cases = [_encode_case(spec, folder) for spec in self.cases.values()]
        return json.dumps({"format_version": FORMAT_VERSION, **vars(self), "cases": cases}) + "\n"

    @classmethod
    def from_json(cls, text: str, path: Path) -> Self:
        """Raises `ValueError`, `LookupError` or `TypeError` if the text is not a manifest."""
        stored = json.loads(text)
        check_version(stored["format_version"], path)
        cases = {case["key"]: _decode_case(case, path.parent) for case in stored["cases"]}
        if any(spec.key != key for key, spec in cases.items()):
            raise ValueError("a case does not match its key")
        return cls(cases, stored["site_ids"], stored["attempts"], stored["planned"], stored["seeds"])


def _difference(earlier: CaseSpec, spec: CaseSpec) -> str | None:
    if earlier.digest != spec.digest:
        return "from a different instance: its file, or the way it is read, has changed"
    if earlier.fixed != spec.fixed:
        return "with other fixed sites"
    if spec.settings.continues(earlier.settings):
        return None
    old, new = vars(earlier.settings), vars(spec.settings)
    changes = (f"{name} {old[name]} (now {new[name]})" for name in new if old[name] != new[name])
    return f"with other settings: {', '.join(changes)}"


def _encode_case(spec: CaseSpec, folder: Path) -> dict[str, Any]:
    def encode(value: Any) -> Any:
        """Both paths are kept, since the folder may be moved with its inputs or without them."""
        if not isinstance(value, Path):
            return value
        return {
            "relative": os.path.relpath(value.resolve(), folder.resolve()),
            "absolute": str(value.resolve()),
        }

    source = {name: encode(value) for name, value in vars(spec.source).items() if value is not None}
    return {
        **{item.name: getattr(spec, item.name) for item in fields(spec)},
        "key": spec.key,
        "name": spec.name._asdict(),
        "source": {"kind": type(spec.source).__name__, **source},
        "settings": vars(spec.settings),
        "earlier": [[attempt, vars(settings)] for attempt, settings in spec.earlier],
    }


def _decode_case(stored: dict[str, Any], folder: Path) -> CaseSpec:
    def decode(value: Any) -> Any:
        if not isinstance(value, dict):
            return tuple(value) if isinstance(value, list) else value
        moved_along = folder / value["relative"]
        return moved_along.resolve() if moved_along.exists() else Path(value["absolute"])

    def settings(values: dict[str, Any]) -> Settings:
        return Settings(**{name: decode(value) for name, value in values.items()})

    source = {name: decode(value) for name, value in stored["source"].items()}
    return CaseSpec(
        name=CaseName(**stored["name"]),
        source=_SOURCES[source.pop("kind")](**source),
        settings=settings(stored["settings"]),
        earlier=tuple((attempt, settings(values)) for attempt, values in stored.get("earlier", ())),
        **{name: decode(stored[name]) for name in _PLAIN_FIELDS if name in stored},
    )


_PLAIN_FIELDS = (
    "digest",
    "decimals",
    "fixed",
    "property2",
    "published",
    "methods",
    "unit",
    "warnings",
    "has_weights",
)
