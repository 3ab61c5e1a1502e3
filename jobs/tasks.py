"""What a campaign is made of: cases, the settings they run under, and tasks."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from jobs.errors import InputError
from jobs.instances import load
from jobs.instances.cases import own_sites
from jobs.instances.source import Source
from kernels.model import Case, Distances, Ints, Problem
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
    source: Source
    digest: str
    decimals: int
    fixed: tuple[int, ...]
    settings: Settings
    property2: int | None
    """The Property 2 bound, unless `proof` is `none`."""
    published: int | None
    methods: tuple[str, ...]

    @property
    def problem(self) -> Problem:
        return problem_named(self.name.problem)

    def case(self, distances: Distances) -> Case:
        own_site = self._own_site if self.problem.exempts_centers else None
        return Case(self.problem, distances, self.name.p, self.fixed, own_site=own_site)

    @cached_property
    def _own_site(self) -> Ints | None:
        """It follows from the instance's IDs, which the digest covers, and so is not stored."""
        if (instance := load(self.source)).digest != self.digest:
            raise InputError(f"{instance.name} is not the one that the results were computed on")
        return own_sites(instance, self.problem)

    @cached_property
    def key(self) -> int:
        """What stored rows name their case by. It covers the instance's content and the settings."""
        # Unset settings are left out, so that adding a new one leaves the keys of stored cases as they are.
        settings = {name: value for name, value in vars(self.settings).items() if value is not None}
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
    yield from (Task(case.key, PROVER, 0) for case in cases if case.settings.proof == "exact")
    yield from (Task(case.key, method, seed) for seed in seeds for case in cases for method in case.methods)
