"""`solve --out DIR`: the answer as files, and beside it a campaign's record, so that `verify DIR` works."""

import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from jobs.errors import InputError
from jobs.instances.source import File
from jobs.plan import Plan, published_for
from jobs.tasks import PROVER, CaseName, CaseSpec, Task
from runner.api.result import Result, assignment_table
from runner.api.session import Session
from runner.report import PAGE
from runner.results.merge import merge
from runner.results.sheets import csv_text
from runner.storage import layout
from runner.storage.lock import locked
from runner.storage.manifest import Manifest
from runner.storage.rank_writer import RankWriter
from runner.storage.records import NOTHING, Run
from runner.storage.writing import write_text
from runner.system import machine

ASSIGNMENT = "assignment.csv"
RESULT = "result.json"

_RECORD = (layout.MANIFEST, layout.RESULTS, layout.RANKS)
_FILES = (ASSIGNMENT, RESULT, PAGE, layout.RUNS_CSV, layout.SUMMARY_CSV, *_RECORD)
_LAUNCH = "solve"
"""How an attempt in the manifest is known to be this command's."""


class OutputFolder:
    def __init__(self, path: Path, source: File, attempt: int) -> None:
        self._path, self._source, self._attempt = path, source, attempt

    def write(self, sessions: Sequence[Session], results: Sequence[Result], as_json: str) -> None:
        """What an earlier `solve` left here is replaced."""
        from runner.report.solution import solution_page

        specs = [_spec(session, self._source) for session in sessions]
        self._write_manifest(sessions[0], specs)
        write_text(self._path / RESULT, as_json + "\n")
        write_text(self._path / ASSIGNMENT, csv_text(*assignment_table(results)))
        writer = RankWriter(self._path, layout.Origin(self._attempt, 0))
        for session, spec in zip(sessions, specs, strict=True):
            _record(writer, session, spec.key)
        writer.close()
        merge(self._path)
        write_text(self._path / PAGE, solution_page(sessions[0].request.instance, results))

    def _write_manifest(self, first: Session, specs: list[CaseSpec]) -> None:
        for stale in (*layout.rank_files(self._path).values(), self._path / layout.RESULTS):
            stale.unlink(missing_ok=True)
        instance, manifest = first.request.instance, Manifest()
        plan = Plan(specs, [first.request.seed], {instance.digest: instance})
        manifest.admit(plan, self._path)
        record = machine.attempt_record(self._attempt, plan.config, _LAUNCH, workers=1)
        manifest.attempts.append(record | {"started": first.started, "ended": record["started"]})
        write_text(self._path / layout.MANIFEST, manifest.to_json(self._path))


@contextmanager
def output_folder(path: Path, source: File) -> Iterator[OutputFolder]:
    """Make and hold the folder. Raises if it cannot be written, or if writing would destroy other work."""
    path = path.expanduser()
    _refuse_to_overwrite(path, source)
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        cause = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"{path}: cannot be the output folder: {cause}") from None
    with locked(path) as attempt:
        yield OutputFolder(path, source, attempt)


def _refuse_to_overwrite(path: Path, source: File) -> None:
    taken = [name for name in _FILES if os.path.lexists(path / name)]
    inputs = {value.expanduser().resolve() for value in vars(source).values() if isinstance(value, Path)}
    if clashes := [name for name in taken if (path / name).resolve() in inputs]:
        cause = f"its {clashes[0]} is an input"
    elif not taken or _is_from_solve(path):
        return
    elif set(taken) & set(_RECORD):
        cause = "it holds a campaign's results"
    else:
        cause = f"its {taken[0]} was not written by `solve`"
    raise InputError(f"{path}: {cause}, and would be overwritten; choose another folder with --out")


def _is_from_solve(path: Path) -> bool:
    try:
        manifest = Manifest.from_json((path / layout.MANIFEST).read_text("utf-8"), path / layout.MANIFEST)
        return [attempt["launch"] for attempt in manifest.attempts] == [_LAUNCH]
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _spec(session: Session, source: File) -> CaseSpec:
    instance, case, method, _, settings = session.request
    return CaseSpec(
        name=CaseName(instance.name, case.distances.clients, case.p, case.problem.name),
        source=source,
        digest=instance.digest,
        decimals=instance.decimals,
        fixed=case.fixed,
        settings=settings,
        property2=session.property2,
        published=published_for(instance, case),
        methods=(method,),
    )


def _record(writer: RankWriter, session: Session, key: int) -> None:
    assert session.best
    request, outcome = session.request, session.outcome
    task = Task(key, request.method, request.seed)
    run = Run(task, outcome.status, session.started, session.started + outcome.time, *outcome[1:])
    writer.add_trace(task, session.trace)
    writer.add_solution(task, session.best)
    writer.add_run(run)
    if request.settings.proof == "exact":
        writer.add_run(run._replace(task=Task(key, PROVER, 0), value=NOTHING, time_to_best=0, iterations=0))
    if session.certified:
        certificate, seconds = session.certified
        writer.add_bound(key, certificate.lower_bound, seconds, certificate.to_arrays())
