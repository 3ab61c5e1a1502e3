"""The keys of a config, and what each may hold."""

import re
from dataclasses import fields
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self, get_args, get_type_hints

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    create_model,
    model_validator,
)

from jobs.config.values import (
    Duration,
    Variant,
    parse_duration,
    parse_numbers,
    parse_target,
    parse_variant,
    parse_whole,
    variant_with,
)
from jobs.instances.source import File
from jobs.tasks import Proof, Sharing
from kernels.problems import PARAMETERS, families_with, problem_named
from kernels.problems.parameters import parameters_of

KINDS = ("orlib", "tsplib", "rndkreg", "file")
FILE_OPTIONS = tuple(field.name for field in fields(File) if field.name != "path")
_OPTIONS = {"orlib": ("first",), "tsplib": ("decimals",), "rndkreg": (), "file": FILE_OPTIONS}


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _lower(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _seeds(value: Any) -> list[int] | range:
    if isinstance(value, list) or re.search(r"\d\s*(-|\.\.)\s*\d", str(value)):
        return parse_numbers(value)
    if (count := parse_whole(value)) == 0:
        raise ValueError("a count of seeds must be 1 or more; for seed 0 alone write [0]")
    return range(count)


def _k_max(value: Any) -> str:
    text = str(value).lower().replace(" ", "")
    if not re.fullmatch(r"p|(p/)?[1-9]\d{0,8}", text):
        raise ValueError(f"expected a whole number from 1 up, `p`, or a share such as `p/2`, not `{value}`")
    return text


def _budget(value: Any) -> Duration | Literal["job"]:
    if _lower(value) == "job":
        return "job"
    if (budget := parse_duration(value)).per_client:
        raise ValueError(f"expected a time such as 30m, or `job`, not `{value}`")
    return budget


Whole = Annotated[int, PlainValidator(parse_whole)]
Numbers = Annotated[list[int], PlainValidator(parse_numbers)]
Time = Annotated[Duration, PlainValidator(parse_duration)]
Target = Annotated[Decimal | Literal["published"], PlainValidator(parse_target)]
Ids = Annotated[list[str], BeforeValidator(_listed)]


class _Section(BaseModel):
    model_config = ConfigDict(extra="forbid", arbitrary_types_allowed=True)


class Graph(_Section):
    n: Whole
    degree: Whole
    seed: Whole = 0


class _Entry(_Section):
    """One item of `instances`. `Entry` adds a key for each option of `File`."""

    orlib: Numbers | None = None
    tsplib: Annotated[Ids, Field(min_length=1)] | None = None
    rndkreg: Graph | None = None
    file: Path | None = None
    name: str | None = None
    p: Numbers | None = None
    fixed: Ids = []
    start: Ids | None = None
    time_limit: Time | None = None
    target: Target | None = None

    @model_validator(mode="after")
    def _has_one_kind(self) -> Self:
        kinds = [kind for kind in KINDS if getattr(self, kind) is not None]
        if len(kinds) != 1:
            raise ValueError(f"an instance needs exactly one of {', '.join(KINDS)}")
        for option in self.options():
            if option not in _OPTIONS[kinds[0]]:
                raise ValueError(f"`{option}` does not apply to `{kinds[0]}`")
        return self

    def options(self) -> dict[str, Any]:
        """The reading options that are set."""
        return {name: value for name in FILE_OPTIONS if (value := getattr(self, name)) is not None}


def _option_type(hint: Any) -> Any:
    """Choices may be written in any letter case."""
    is_choice = any(get_args(alternative) for alternative in get_args(hint))
    return Annotated[hint, BeforeValidator(_lower)] if is_choice else hint


_FILE_KEYS: dict[str, Any] = {name: (_option_type(get_type_hints(File)[name]), None) for name in FILE_OPTIONS}

if TYPE_CHECKING:
    Entry = _Entry
else:
    Entry = create_model("Entry", __base__=_Entry, **_FILE_KEYS)


class Config(_Section):
    output: Path | None = None
    instances: Annotated[list[Entry], BeforeValidator(_listed), Field(min_length=1)]
    variants: Annotated[
        list[Annotated[Variant, PlainValidator(parse_variant)]], BeforeValidator(_listed), Field(min_length=1)
    ] = [Variant("pncp", "weighted")]
    seeds: Annotated[list[int] | range, PlainValidator(_seeds)] = [0]
    time_limit: Time | None = Duration(60.0)
    max_iterations: Whole | None = None
    target: Target | None = None
    sharing: Annotated[Sharing, BeforeValidator(_lower)] = "incumbent"
    proof: Annotated[Proof, BeforeValidator(_lower)] = "property2"
    proof_time_limit: Time = Duration(600.0)
    k_max: Annotated[str, PlainValidator(_k_max)] = "p"
    start: Path | None = None
    hang_timeout: Time = Duration(300.0)
    budget: Annotated[Duration | Literal["job"], PlainValidator(_budget)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _apply_parameters(cls, tree: Any) -> Any:
        """A key such as `alpha` sets that parameter in every variant whose problem has it."""
        if not isinstance(tree, dict) or not tree.keys() & PARAMETERS:
            return tree
        given = {name: tree[name] for name in PARAMETERS if tree.get(name) is not None}
        variants, unused = [], set(given)
        for text in _listed(tree.get("variants", "pncp")):
            problem = problem_named(parse_variant(text).problem)
            own = {name: value for name, value in given.items() if name in parameters_of(problem)}
            variants.append("/".join(variant_with(text, own)))
            unused -= own.keys()
        for name in sorted(unused):
            raise ValueError(f"`{name}` is for {' and '.join(families_with(name))}, which `variants` lacks")
        return {key: value for key, value in tree.items() if key not in PARAMETERS} | {"variants": variants}

    @model_validator(mode="after")
    def _has_a_budget(self) -> Self:
        if self.max_iterations is not None and "time_limit" not in self.model_fields_set:
            self.time_limit = None  # a clock that nobody asked for would spoil a deterministic budget
        if self.max_iterations is None and self.time_limit is None:
            raise ValueError("a search needs a `time_limit` or `max_iterations`")
        return self
