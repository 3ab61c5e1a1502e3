"""What to solve and how, checked before any work starts."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias, TypeVar, cast, get_args

from jobs.config.values import Variant, parse_duration, parse_target, parse_whole, variant_with
from jobs.errors import InputError
from jobs.instances import make_case
from jobs.instances.instance import Instance, Label
from jobs.instances.source import Source
from jobs.plan import Plan, case_spec, resolve_start, resolve_target
from jobs.tasks import Proof, Settings
from runner.system.machine import usable_cores

Ids: TypeAlias = Label | Iterable[Label]
Parsed = TypeVar("Parsed")

DEFAULT_SECONDS = 10
_MAX_WORKERS = 1024


def solve_plan(
    instance: Instance,
    source: Source | None,
    sizes: Sequence[int | None],
    problem: str,
    *,
    method: str | None,
    time_limit: float | str | None,
    max_iterations: int | str | None,
    seed: int | str,
    proof: str | None,
    target: float | str | None,
    fixed: Ids | None,
    start: Ids | None,
) -> Plan:
    """A case for each p in `sizes`. The other arguments are those of `solve`."""
    variant = variant_of(problem, method)
    if None in sizes and instance.p is None:
        raise InputError(f"{instance.name} does not state the number of centers: give `p` (-p P)")
    fixed_ids = id_list(fixed)
    cases = [
        make_case(instance, variant.problem, cast(int, instance.p if p is None else p), fixed_ids)
        for p in sizes
    ]
    iterations = None if max_iterations is None else parsed("max_iterations", parse_whole, max_iterations)
    seconds = DEFAULT_SECONDS if iterations is None else None
    limit = None if time_limit is None else parsed("time_limit", parse_duration, time_limit)
    goal = None if target is None else parsed("target", parse_target, target)
    kind, allowed = _proof(proof, iterations), limit.seconds(instance.distances.clients) if limit else seconds
    specs = []
    for case in cases:
        settings = Settings(
            time_limit=allowed,
            max_iterations=iterations,
            target=resolve_target(goal, instance, case),
            proof=kind,
            proof_time_limit=allowed if kind == "exact" else None,
            start=None if start is None else resolve_start(id_list(start), instance, case),
        )
        specs.append(case_spec(instance, source, case, settings, (variant.method,)))
    return Plan(specs, [parsed("seed", parse_whole, seed)], {instance.digest: instance})


def worker_count(workers: int | str) -> int:
    if str(workers).strip().lower() == "auto":
        return usable_cores()
    if not 1 <= (count := parsed("workers", parse_whole, workers)) <= _MAX_WORKERS:
        raise InputError(f"workers: expected 1 to {_MAX_WORKERS}, or `auto`, not {count}")
    return count


def variant_of(problem: str, method: str | None = None, **parameters: object) -> Variant:
    try:
        return variant_with(problem if method is None else f"{problem}/{method}", parameters)
    except ValueError as error:
        raise InputError(str(error)) from None


def with_parameters(problem: str, **parameters: object) -> str:
    """The name of a problem with those of the parameters that are not None: `closest(alpha=3)`."""
    _, slash, method = str(problem).partition("/")
    return variant_of(problem, None, **parameters).problem + slash + method


def parsed(name: str, parse: Callable[[object], Parsed], value: object) -> Parsed:
    try:
        return parse(value)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def id_list(ids: Ids | None) -> list[Label]:
    """One ID may stand alone."""
    if ids is None:
        return []
    return list(ids) if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids]


def _proof(proof: str | None, max_iterations: int | None) -> Proof:
    default = "exact" if max_iterations is None else "property2"
    kind = default if proof is None else str(proof).strip().lower()
    if kind not in get_args(Proof):
        raise InputError(f"proof: expected one of {', '.join(get_args(Proof))}, not `{proof}`")
    if kind == "exact" and max_iterations is not None:
        raise InputError("an exact proof runs by the clock: leave out max_iterations, or use proof property2")
    return cast(Proof, kind)
