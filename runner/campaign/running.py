"""Running or resuming a campaign, from its config to its merged results."""

import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from jobs.config.reader import read_config
from jobs.config.values import Variant
from jobs.errors import InputError
from jobs.plan import Plan, make_plan
from jobs.tasks import PROVER, Task
from kernels.model.objective import evaluate
from runner.campaign.cases import CaseState
from runner.campaign.master import Master
from runner.campaign.progress import showing_progress
from runner.campaign.resume import EarlierCampaigns, pending_tasks, restore_cases
from runner.campaign.scheduler import Scheduler
from runner.console import exit_status
from runner.console.exit_status import complain
from runner.console.wording import count
from runner.report import report
from runner.results.merge import merge
from runner.storage import layout
from runner.storage.folder import open_folder
from runner.storage.lock import locked
from runner.storage.manifest import Manifest
from runner.storage.rank_writer import RankWriter
from runner.storage.writing import StorageError, remove_temporaries, write_text
from runner.system import machine
from runner.system.signals import Signals
from runner.tasks.messages import Prepare
from runner.transport import Transport


class Request(NamedTuple):
    plan: Plan
    folder: Path
    hang_timeout: float


class _Outset(NamedTuple):
    manifest: Manifest
    cases: dict[int, CaseState]
    pending: list[Task]
    total: int


def read_request(config_path: Path, out: Path | None, overrides: Sequence[str]) -> Request:
    config, document = read_config(config_path, overrides)
    folder = (out or config.output or Path("outputs", config_path.stem)).expanduser()
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: the output must be a folder, and this is a file")
    return Request(make_plan(config, document, EarlierCampaigns()), folder, config.hang_timeout.amount)


def dry_run(request: Request) -> None:
    outset = _take_stock(request)
    limits = [
        settings.proof_time_limit if task.method == PROVER else settings.time_limit
        for task in outset.pending
        if not outset.cases[task.case].closed and (settings := outset.cases[task.case].spec.settings)
    ]
    for spec in request.plan.cases:
        provers = [PROVER] if spec.settings.proof == "exact" else []
        print(f"{spec.name}: {', '.join([*spec.methods, *provers])}")
    print(
        f"{_headline(request, outset)}, {count(len(request.plan.seeds), 'seed')} each, into {request.folder}"
    )
    hours = sum(limit or 0 for limit in limits) / 3600
    untimed = f", plus {limits.count(None)} tasks that only max_iterations ends" if None in limits else ""
    print(f"Worst case: {hours:.{2 if hours >= 0.1 else 4}f} core-hours{untimed}")


def run_campaign(request: Request, transport: Transport, signals: Signals) -> int:
    """Returns the exit status. Raises `InputError` or `StorageError` if no work can start."""
    folder = request.folder
    with locked(folder) as attempt:
        outset = _take_stock(request)
        for place in (folder, folder / layout.RANKS):
            remove_temporaries(place)
        record = machine.attempt_record(
            attempt, request.plan.config, transport.description, len(transport.workers)
        )
        outset.manifest.attempts.append(record)
        write_text(folder / layout.MANIFEST, outset.manifest.to_json(folder))
        print(f"{_headline(request, outset)}, on {transport.description}", flush=True)
        master = _run_attempt(request, outset, attempt, transport, signals)
        record.update(ended=time.time(), processors=master.processors)
        try:
            master.writer.close()
            write_text(folder / layout.MANIFEST, outset.manifest.to_json(folder))
            for warning in merge(folder):
                complain(warning, "warning")
            if not (master.halted or signals.received):
                report(folder)
        except StorageError as error:
            complain(error)
            return exit_status.RESUMABLE
    return _conclude(master, folder)


def _take_stock(request: Request) -> _Outset:
    plan = request.plan
    with open_folder(request.folder, must_exist=False) as folder:
        folder.manifest.admit(plan, request.folder)
        state = folder.state()
    cases = restore_cases(plan, state, request.folder)
    return _Outset(folder.manifest, cases, pending_tasks(plan, state, cases), sum(1 for _ in plan.tasks()))


def _headline(request: Request, outset: _Outset) -> str:
    done = outset.total - len(outset.pending)
    resumed = f" ({done} done before, {len(outset.pending)} to run)" if done else ""
    return f"{count(outset.total, 'task')}{resumed} in {count(len(request.plan.cases), 'case')}"


def _run_attempt(
    request: Request, outset: _Outset, attempt: int, transport: Transport, signals: Signals
) -> Master:
    plan, cases = request.plan, outset.cases
    scheduler = Scheduler(
        cases, outset.pending, lambda case, centers: evaluate(plan.case(case.spec), centers)
    )
    variants = {
        Variant(case.spec.name.problem, task.method) for case in cases.values() for task in case.queued
    }
    prepare = Prepare(request.folder.absolute(), attempt, tuple(sorted(variants)), request.hang_timeout / 10)
    writer = RankWriter(request.folder, layout.Origin(attempt, 0))
    with showing_progress(scheduler, outset.total) as progress:
        master = Master(
            scheduler, prepare, transport.workers, request.hang_timeout, writer, progress, signals
        )
        transport.drive(master)
    return master


def _conclude(master: Master, folder: Path) -> int:
    if master.halted:
        complain(
            f"{master.halted}. The results so far are merged in {folder}; the same command resumes", "stopped"
        )
        return exit_status.RESUMABLE
    if master.failures:
        complain(
            f"{count(master.failures, 'failure')}, listed above; the same command runs failed tasks again"
        )
        return exit_status.FAILED
    return exit_status.DONE
