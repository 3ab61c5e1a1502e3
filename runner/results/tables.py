"""A campaign's results, in the units and names of its inputs."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from jobs.instances.instance import Label
from jobs.tasks import CaseSpec
from runner.storage.records import NOTHING

if TYPE_CHECKING:
    from runner.storage.manifest import Manifest
    from runner.storage.state import StoredState


@dataclass(frozen=True)
class CaseResult:
    """The best that a campaign knows of one case: a row of `summary.csv`."""

    instance: str
    n: int
    p: int
    problem: str
    value: float | None
    """None before the first solution; infinite if the best one leaves a client unserved."""
    lower_bound: float | None
    proof: str | None
    """`property2` or `exact` if no lower value is possible; `unchecked` if only a solver says so."""
    published: float | None
    centers: tuple[Label, ...]
    fixed: tuple[Label, ...] = ()
    """The centers that were given, not chosen."""
    unit: str | None = None
    warnings: list[str] = field(default_factory=list, hash=False)
    progress: float | None = None
    """How much of an open proof is done, from 0 to 1: an estimate, as is `seconds_left`."""
    seconds_left: float | None = None
    """The core seconds that the proof still needs."""

    @property
    def optimal(self) -> bool:
        """A proof of an infinite value shows instead that the case has no solution."""
        return self.proof in ("property2", "exact") and self.value != math.inf

    @property
    def gap(self) -> float | None:
        """How much of the value might still be saved, from 0 to 1."""
        return relative_gap(self.value, self.lower_bound)


@dataclass(frozen=True)
class RunResult:
    """How one task ended: a row of `runs.csv`. Times are seconds of search."""

    instance: str
    n: int
    p: int
    problem: str
    method: str
    seed: int
    status: str
    value: float | None
    """The best that the task found itself. None if it was skipped, or failed before it had any."""
    time_to_best: float | None
    time: float
    iterations: int
    rank: int
    error: str | None
    """Why the task failed."""
    time_limit: float | None = None
    """The one that it ran under."""


def in_units(value: int | None, spec: CaseSpec) -> float | None:
    """A fixed-point value in the input's units: an `int` if those have no decimals."""
    if value is None or value == NOTHING:
        return None
    if value >= spec.unserved:
        return math.inf
    return value / 10**spec.decimals if spec.decimals else value


def relative_gap(value: float | None, lower_bound: float | None) -> float | None:
    if value is None or lower_bound is None or value < lower_bound:
        return None
    return 0.0 if value == lower_bound else round(1 - lower_bound / value, 9)


def proof_of(value: int | None, lower_bound: int | None, property2: int | None) -> str | None:
    """A value below the bound contradicts it, and proves nothing."""
    if value is None or value != lower_bound:
        return None
    return "property2" if value == property2 else "exact"


def case_result(spec: CaseSpec, manifest: "Manifest", state: "StoredState") -> CaseResult:
    value, centers = state.incumbents.get(spec.key) or (None, ())
    lower_bound = state.lower_bound(spec)
    unchecked = "unchecked" if value is not None and value == state.unchecked.get(spec.key) else None
    proof = proof_of(value, lower_bound, spec.property2)
    frontier = state.frontier(spec.key) if spec.key in state.pieces and not proof else None
    return CaseResult(
        *spec.name,
        value=in_units(value, spec),
        lower_bound=in_units(lower_bound, spec),
        proof=proof or unchecked,
        published=in_units(spec.published, spec),
        centers=manifest.labels(spec, centers),
        fixed=manifest.labels(spec, spec.fixed),
        unit=spec.unit,
        warnings=list(spec.warnings),
        progress=frontier.progress if frontier else None,
        seconds_left=frontier.seconds_left if frontier else None,
    )


def case_results(manifest: "Manifest", state: "StoredState") -> list[CaseResult]:
    return [case_result(spec, manifest, state) for spec in manifest.cases.values()]


def run_results(manifest: "Manifest", state: "StoredState") -> Iterator[RunResult]:
    """By case, method and seed: an order that does not depend on which rank ran what."""
    position = {key: index for index, key in enumerate(manifest.cases)}
    for task in sorted(state.runs, key=lambda task: (position[task.case], task.method, task.seed)):
        (run, origin), spec = state.runs[task], manifest.cases[task.case]
        yield RunResult(
            *spec.name,
            method=task.method,
            seed=task.seed,
            status=run.status,
            value=in_units(run.value, spec),
            time_to_best=None if run.value == NOTHING else round(run.time_to_best, 6),
            time=round(run.time, 6),
            iterations=run.iterations,
            rank=origin.rank,
            error=run.error or None,
            time_limit=spec.settings_in(origin.attempt).limit_for(task.method),
        )
