"""All that a report needs of `results.h5`, gathered by case."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from jobs.instances.instance import Label
from jobs.tasks import PROVER, CaseSpec
from kernels.problems import PROBLEMS, problem_named
from runner.console.wording import quantity
from runner.report import PAGE
from runner.report.core_time import Convergence, convergence_of
from runner.report.traces import TracedRun, traced_runs
from runner.results.checking import check_state
from runner.results.tables import CaseResult, case_result, in_units
from runner.storage import layout
from runner.storage.manifest import Manifest
from runner.storage.merged import open_merged, reading
from runner.storage.records import NOTHING, UNFINISHED, Run
from runner.storage.state import StoredState

_UNCOUNTED = (*UNFINISHED, "skipped")


@dataclass(eq=False)
class CaseData:
    """Values are fixed-point, except in `result`."""

    spec: CaseSpec
    result: CaseResult
    value: int | None
    lower_bound: int | None
    fixed: tuple[Label, ...]
    convergence: Convergence
    searches: dict[str, list[TracedRun]]
    """By method: the runs that count in statistics, one per seed. A method without any is left out."""

    @property
    def independent(self) -> bool:
        return self.spec.settings.sharing == "none"

    @property
    def has_statistics(self) -> bool:
        return self.independent and bool(self.searches)

    @property
    def target(self) -> int | None:
        """The value that runs are measured against: the best of the case, if that serves every client."""
        return self.value if self.value is not None and self.value < self.spec.unserved else None

    @property
    def unit(self) -> str | None:
        return self.spec.unit

    @property
    def proved(self) -> bool:
        """Whether a checked proof shows the case optimal or infeasible."""
        return self.result.proof in ("property2", "exact")

    def shown(self, value: int | None) -> str:
        """With as many digits as keep it apart from the case's other values."""
        result = self.result
        return quantity(self.in_units(value), self.unit, result.value, result.lower_bound, result.published)

    def in_units(self, value: int | None) -> float | None:
        return in_units(value, self.spec)


@dataclass
class CampaignData:
    folder: Path
    manifest: Manifest
    cases: list[CaseData]
    all_runs: list[TracedRun]
    """Every run of every attempt."""
    runs: list[Run]
    """One per task: its last finished run, or else its last."""
    unfinished: int
    """The tasks of the last attempt's config that a resume would run."""
    damaged: list[str]

    @property
    def page(self) -> Path:
        """`solve` leaves a page of its own in its folder, and that one stays."""
        by_solve = any(attempt["launch"] == "solve" for attempt in self.manifest.attempts[-1:])
        return self.folder / ("runs.html" if by_solve else PAGE)

    @cached_property
    def by_problem(self) -> dict[str, list[CaseData]]:
        """Problems that differ in a parameter are different problems."""
        groups = defaultdict(list)
        for case in self.cases:
            groups[case.result.problem].append(case)
        return dict(
            sorted(groups.items(), key=lambda item: list(PROBLEMS).index(problem_named(item[0]).family))
        )

    @property
    def by_title(self) -> dict[str, list[CaseData]]:
        return {title_of(name): cases for name, cases in self.by_problem.items()}


def title_of(name: str) -> str:
    """A problem's title, with its full name if it has parameters."""
    return f"{problem_named(name).title}{'' if name in PROBLEMS else f', {name}'}"


def methods_of(cases: list[CaseData]) -> list[str]:
    """The methods with a run that counts, for cases of one problem."""
    used = {method for case in cases for method in case.searches}
    usual = problem_named(cases[0].result.problem).methods
    return [method for method in usual if method in used] + sorted(used.difference(usual))


def read_campaign(folder: Path) -> CampaignData:
    state, runs, damaged = StoredState(), [], []
    bounds: dict[int, list[tuple[float, int]]] = defaultdict(list)
    with open_merged(folder) as merged, reading(folder / layout.RESULTS):
        manifest = merged.manifest
        for rows in map(merged.rows_of, merged.origins):
            state.add(rows)
            runs += traced_runs(rows)
            for key, when, value in rows.bounds[["case", "when", "value"]].tolist():
                bounds[key].append((when, value))
            if rows.damage:
                damaged.append(f"{rows.origin.path(Path())} {rows.damage}")
        check_state(state, manifest)
    by_case = defaultdict(list)
    for traced in runs:
        by_case[traced.run.task.case].append(traced)
    cases = [_case(spec, manifest, state, by_case[key], bounds[key]) for key, spec in manifest.cases.items()]
    finished = {task for task, stored in state.runs.items() if stored.run.status not in UNFINISHED}
    unfinished = sum(task not in finished for task in manifest.tasks())
    last_runs = [stored.run for stored in state.runs.values()]
    return CampaignData(folder, manifest, cases, runs, last_runs, unfinished, damaged)


def _case(
    spec: CaseSpec,
    manifest: Manifest,
    state: StoredState,
    runs: list[TracedRun],
    bounds: list[tuple[float, int]],
) -> CaseData:
    searches = defaultdict(list)
    for traced in runs:
        run = traced.run
        is_whole = run.status not in _UNCOUNTED and run.value != NOTHING
        is_whole = is_whole and not (run.task in state.runs and state.runs[run.task].had_less_time(spec))
        if is_whole and run.task.method != PROVER and state.runs[run.task] == (run, traced.origin):
            searches[run.task.method].append(traced)
    incumbent, lower_bound = state.incumbents.get(spec.key), state.lower_bound(spec)
    certified = [(when, value) for when, value in bounds if value <= (lower_bound or 0)]
    return CaseData(
        spec,
        case_result(spec, manifest, state),
        incumbent.value if incumbent else None,
        lower_bound,
        manifest.labels(spec, spec.fixed),
        convergence_of(runs, certified, spec.property2),
        dict(searches),
    )
