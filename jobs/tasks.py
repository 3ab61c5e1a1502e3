"""What a campaign is made of: cases, the settings they run under, and tasks."""

import hashlib
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias, get_args

from jobs.instances.cases import own_sites
from jobs.instances.instance import Instance
from jobs.instances.source import Source
from kernels.model import Case, Problem
from kernels.model.case import unserved_cost
from kernels.problems import problem_named

Sharing: TypeAlias = Literal["incumbent", "proof", "none"]
Proof: TypeAlias = Literal["none", "property2", "exact"]

PROVER = "prover"
"""The method of the task that proves a case."""


@dataclass(frozen=True)
class Settings:
    """All that the results of a case depend on, besides the case itself. Values are fixed-point."""

    time_limit: float | None = None
    max_iterations: int | None = None
    target: int | None = None
    sharing: Sharing = "incumbent"
    proof: Proof = "property2"
    proof_time_limit: float | None = None
    k_max: int | None = None
    start: tuple[int, ...] | None = None

    def limit_for(self, method: str) -> float | None:
        return self.proof_time_limit if method == PROVER else self.time_limit

    def continues(self, earlier: "Settings") -> bool:
        """Whether these differ from `earlier` only by more time or a stronger kind of proof."""
        raised = {name: getattr(self, name) for name in ("time_limit", "proof", "proof_time_limit")}
        return (
            self == replace(earlier, **raised)
            and (self.time_limit or math.inf) >= (earlier.time_limit or math.inf)
            and (self.proof_time_limit or 0) >= (earlier.proof_time_limit or 0)
            and get_args(Proof).index(self.proof) >= get_args(Proof).index(earlier.proof)
        )


class CaseName(NamedTuple):
    """How a case is known in tables. No two cases of a campaign have the same."""

    instance: str
    n: int
    p: int
    problem: str

    def __str__(self) -> str:
        return f"{self.instance} (n={self.n}, p={self.p}) {self.problem}"


@dataclass(frozen=True)
class CaseSpec:
    """A case without its distances: small enough to send and to store."""

    name: CaseName
    source: Source | None
    """None for an instance that was given in memory, whose results are not stored."""
    digest: str
    decimals: int
    """Of its values: `Instance.cost_decimals`."""
    fixed: tuple[int, ...]
    settings: Settings
    property2: int | None
    """The Property 2 bound, unless `proof` is `none`."""
    published: int | None
    methods: tuple[str, ...]
    unit: str | None = None
    warnings: tuple[str, ...] = ()
    has_weights: bool = False
    earlier: tuple[tuple[int, Settings], ...] = ()
    """The settings that `settings` has replaced, each with the last attempt that ran under it."""

    @property
    def has_prover(self) -> bool:
        return self.settings.proof == "exact"

    def settings_in(self, attempt: int) -> Settings:
        return next((settings for last, settings in self.earlier if attempt <= last), self.settings)

    def continuing(self, stored: "CaseSpec", last_attempt: int) -> "CaseSpec":
        """This case under the key of the `stored` one, whose settings it continues."""
        replaced = () if stored.settings == self.settings else ((last_attempt, stored.settings),)
        return replace(self, earlier=(*stored.earlier, *replaced))

    @property
    def problem(self) -> Problem:
        return problem_named(self.name.problem)

    def case(self, instance: Instance) -> Case:
        own_site = own_sites(instance, self.problem)
        return Case(self.problem, instance.distances, self.name.p, self.fixed, instance.weights, own_site)

    @property
    def unserved(self) -> int:
        """`Case.unserved`: the value of a solution that leaves a client unserved."""
        return unserved_cost(self.problem, self.has_weights)

    @cached_property
    def key(self) -> int:
        """What stored rows name their case by. It covers the instance's content and the first settings."""
        # Unset settings are left out, so that adding a new one leaves the keys of stored cases as they are.
        settings = {name: value for name, value in vars(self.settings_in(0)).items() if value is not None}
        identity = json.dumps([self.name, self.digest, self.fixed, settings], sort_keys=True)
        return int.from_bytes(hashlib.sha256(identity.encode()).digest()[:7])


class Task(NamedTuple):
    case: int
    """`CaseSpec.key`."""
    method: str
    seed: int


def tasks_of(cases: list[CaseSpec], seeds: list[int]) -> Iterator[Task]:
    """Every task, in the order to run them.

    Provers come first, since a proof spares all searches of its case. Then every case gets one seed before
    any gets two, so that a campaign that is cut short has an answer for as many cases as it can.
    """
    yield from (Task(case.key, PROVER, 0) for case in cases if case.has_prover)
    yield from (Task(case.key, method, seed) for seed in seeds for case in cases for method in case.methods)
