"""From a config to a plan: every instance read and checked, every setting resolved."""

from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias
from weakref import WeakKeyDictionary

from jobs.errors import InputError
from jobs.instances import load, make_case
from jobs.instances.instance import Instance, Label
from jobs.instances.rounding import rounding_warning
from jobs.instances.source import File, OrLibrary, RegularGraph, Source, TspLibrary, column_or_file
from jobs.reference.published import published_value
from jobs.tasks import CaseName, CaseSpec, Settings, Task, tasks_of
from kernels.files.home import user_path
from kernels.model import Case, Problem, Solution
from kernels.model.objective import evaluate, property2_bound
from kernels.model.on_demand import is_on_demand
from kernels.points.trigonometry import native_trigonometry

if TYPE_CHECKING:
    from jobs.config.document import Document
    from jobs.config.schema import Config, Entry

MAX_TASKS = 1_000_000

EarlierCenters: TypeAlias = Callable[[Path, str, Case], tuple[int, ...]]
"""The best centers that the campaign in a folder holds for a case, on the instance with a given digest."""


@dataclass
class Plan:
    cases: list[CaseSpec]
    seeds: list[int]
    instances: dict[str, Instance]
    """By digest."""
    config: dict[str, Any] = field(default_factory=dict)
    """The config as given, overrides applied."""

    def tasks(self) -> Iterator[Task]:
        return tasks_of(self.cases, self.seeds)

    def task_count(self) -> int:
        return sum(spec.has_prover + len(spec.methods) * len(self.seeds) for spec in self.cases)

    def input_files(self) -> set[Path]:
        values = (value for spec in self.cases if spec.source for value in vars(spec.source).values())
        return {user_path(value) for value in values if isinstance(value, Path)}

    def evaluate(self, spec: CaseSpec, centers: tuple[int, ...]) -> Solution:
        return evaluate(self.case(spec), centers)

    def case(self, spec: CaseSpec) -> Case:
        return spec.case(self.instances[spec.digest])


def instance_of(spec: CaseSpec, fresh: bool = False) -> Instance:
    """Raises `InputError` unless the source still gives the instance that the case was planned on."""
    assert spec.source
    instance = _load_as_stored(spec.source, [spec], fresh)
    if instance.digest != spec.digest:
        raise ChangedInstanceError(
            f"{instance.name} has changed: it is not the one that the results were computed on"
        )
    return instance


def _load_as_stored(source: Source, stored: Collection[CaseSpec], fresh: bool = False) -> Instance:
    """Stored results may have the digest of a matrix, or of one that was made with NumPy's trigonometry."""
    instance = load(source, fresh)
    digests = {spec.digest for spec in stored if spec.name.n == instance.distances.clients}
    if not digests or instance.digest in digests:
        return instance
    ways = product({False, is_on_demand(instance.distances)}, {False, instance.geographic})
    for force_matrix, is_native in sorted(ways)[1:]:
        with suppress(InputError), native_trigonometry(is_native):  # There may be no room for a matrix.
            if (as_stored := load(source, fresh, force_matrix)).digest in digests:
                return as_stored
    return instance


class ChangedInstanceError(InputError):
    pass


def case_spec(
    instance: Instance,
    source: Source | None,
    case: Case,
    settings: Settings,
    methods: tuple[str, ...],
    name: str | None = None,
) -> CaseSpec:
    if case.weights is not None and (others := [method for method in methods if method != "weighted"]):
        raise InputError(f"{instance.name}: the method {others[0]} does not take weights; use `weighted`")
    return CaseSpec(
        name=CaseName(name or instance.name, case.distances.clients, case.p, case.problem.name),
        source=source,
        digest=instance.digest,
        decimals=instance.cost_decimals,
        fixed=case.fixed,
        settings=settings,
        property2=None if settings.proof == "none" else _property2(instance, case.problem),
        published=published_for(instance, case),
        methods=methods,
        unit=instance.cost_unit,
        has_weights=case.weights is not None,
        warnings=instance.warnings,
    )


_bounds: WeakKeyDictionary[Instance, dict[Problem, int]] = WeakKeyDictionary()


def _property2(instance: Instance, problem: Problem) -> int:
    """It is the same for every p, so it is computed once."""
    if problem not in (known := _bounds.setdefault(instance, {})):
        known[problem] = property2_bound(problem, instance.distances, instance.weights)
    return known[problem]


def warnings_for(instance: Instance, case: Case, centers: tuple[int, ...]) -> tuple[str, ...]:
    """All that a reader of this solution should be warned of."""
    rounding = rounding_warning(instance, case, centers)
    return (*instance.warnings, rounding) if rounding else instance.warnings


def published_for(instance: Instance, case: Case) -> int | None:
    """The published value in fixed point, if there is one for this very case at this resolution."""
    value = published_value(instance.name, case.distances.clients, case.p, case.problem.name)
    is_plain = not case.fixed and case.weights is None
    if value is None or not is_plain or value.as_tuple().exponent != -instance.decimals:
        return None
    return instance.from_units(value)


def resolve_target(target: Decimal | str | None, instance: Instance, case: Case) -> int | None:
    if target != "published":
        return None if target is None else min(instance.cost_from_units(target), case.unserved - 1)
    if (published := published_for(instance, case)) is None:
        raise InputError(
            f"the target is `published`, but no value is published for {case.problem.name} on "
            f"{instance.name} with p = {case.p}{', fixed sites' if case.fixed else ''}"
            f"{'' if case.weights is None else ', weights'} "
            f"and {instance.decimals} decimals"
        )
    return published


def resolve_start(ids: list[Label] | list[str], instance: Instance, case: Case) -> tuple[int, ...]:
    centers = [instance.site_index(label) for label in ids]
    try:
        return evaluate(case, centers).centers
    except ValueError as error:
        raise InputError(f"start: {error}") from None


def make_plan(
    config: "Config", document: "Document", earlier_centers: EarlierCenters, stored: Collection[CaseSpec] = ()
) -> Plan:
    """Raises `InputError` for anything that would keep a task from running.

    `stored` are the cases that the output folder has already.
    """
    _refuse_too_many(config, document)
    planner = _Planner(config, earlier_centers)
    for index, entry in enumerate(config.instances):
        try:
            for source in _sources(entry, document.path.parent):
                planner.add(entry, source, _load_as_stored(source, stored))
        except InputError as error:
            raise InputError(f"{document.origin(('instances', index))}: {error}") from None
    return Plan(list(planner.cases.values()), list(config.seeds), planner.instances, document.tree)


def _refuse_too_many(config: "Config", document: "Document") -> None:
    cases = sum(len(entry.orlib or entry.tsplib or [0]) * len(entry.p or [0]) for entry in config.instances)
    tasks = cases * len(config.variants) * len(config.seeds)
    if tasks > MAX_TASKS:
        raise InputError(
            f"{document.path}: the campaign has {tasks:,} tasks, and the limit is {MAX_TASKS:,}; "
            "split it into several with their own outputs"
        )


def _sources(entry: "Entry", folder: Path) -> list[Source]:
    def beside_config(value: Any) -> Any:
        return folder / user_path(value) if isinstance(value, Path) else value

    options = {name: beside_config(value) for name, value in entry.options().items()}
    if "weights" in options:
        options["weights"] = column_or_file(options["weights"], folder)
    if entry.orlib:
        return [OrLibrary(number, **options) for number in entry.orlib]
    if entry.rndkreg:
        return [RegularGraph(entry.rndkreg.n, entry.rndkreg.degree, entry.rndkreg.seed)]
    if entry.file:
        return [File(beside_config(entry.file), **options)]
    return [TspLibrary(name, **options) for name in entry.tsplib or ()]


class _Planner:
    def __init__(self, config: "Config", earlier_centers: EarlierCenters) -> None:
        self.cases: dict[CaseName, CaseSpec] = {}
        self.instances: dict[str, Instance] = {}
        self._config = config
        self._earlier_centers = earlier_centers
        self._methods: dict[str, tuple[str, ...]] = {}
        for problem, method in dict.fromkeys(config.variants):
            self._methods[problem] = (*self._methods.get(problem, ()), method)

    def add(self, entry: "Entry", source: Source, instance: Instance) -> None:
        self.instances.setdefault(instance.digest, instance)
        if not (sizes := entry.p or ([] if instance.p is None else [instance.p])):
            raise InputError(f"{instance.name} does not state the number of centers: add `p`")
        for p in sizes:
            for problem, methods in self._methods.items():
                case = make_case(instance, problem, p, entry.fixed)
                settings = self._settings(entry, instance, case)
                self._register(case_spec(instance, source, case, settings, methods, entry.name))

    def _register(self, spec: CaseSpec) -> None:
        """A case that is listed twice runs once. A different one of the same name becomes `name~2`."""
        name, copy = spec.name, 1
        while self.cases.setdefault(spec.name, spec).key != spec.key:
            copy += 1
            spec = replace(spec, name=name._replace(instance=f"{name.instance}~{copy}"))

    def _settings(self, entry: "Entry", instance: Instance, case: Case) -> Settings:
        config, n = self._config, case.distances.clients
        time_limit = entry.time_limit or config.time_limit
        start = None
        if entry.start:
            start = resolve_start(entry.start, instance, case)
        elif config.start:
            start = self._earlier_centers(config.start, instance.digest, case)
        return Settings(
            time_limit=time_limit.seconds(n) if time_limit else None,
            max_iterations=config.max_iterations,
            target=resolve_target(config.target if entry.target is None else entry.target, instance, case),
            sharing=config.sharing,
            proof=config.proof,
            proof_time_limit=config.proof_time_limit.seconds(n) if config.proof == "exact" else None,
            k_max=_k_max(config.k_max, case.p),
            start=start,
        )


def _k_max(rule: str, p: int) -> int:
    return max(1, p // int(rule[2:] or 1)) if rule.startswith("p") else int(rule)
