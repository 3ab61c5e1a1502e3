"""Running or resuming a campaign, from its config to its report."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from jobs.config.reader import read_config
from jobs.errors import InputError
from jobs.plan import Plan, make_plan
from jobs.tasks import PROVER
from kernels.files.home import user_path
from runner.campaign.budget import BudgetScheduler
from runner.campaign.engine import run_attempt
from runner.campaign.master import Master
from runner.campaign.output import EarlierCampaigns, OutputFolder
from runner.campaign.progress import progress_display
from runner.campaign.scheduler import Scheduler
from runner.console import exit_status
from runner.console.exit_status import complain
from runner.console.wording import count, duration, printable
from runner.storage.lock import locked
from runner.storage.ownership import refuse_to_overwrite, stored_manifest
from runner.storage.writing import StorageError
from runner.system.signals import Signals
from runner.system.slurm import seconds_left
from runner.transport import Transport


class Request(NamedTuple):
    plan: Plan
    folder: Path
    hang_timeout: float
    deadline: float | None
    """When the `budget` ends, on the clock of `time.monotonic`."""


def read_request(config_path: Path, out: Path | None, overrides: Sequence[str]) -> Request:
    began = time.monotonic()
    config, document = read_config(config_path, overrides)
    folder = user_path(out or config.output or Path("outputs", config_path.stem))
    if config.budget != "job":
        budget = config.budget and config.budget.amount
    elif (budget := seconds_left()) is None:
        raise InputError(
            f"{document.origin(('budget',))}: `budget: job` needs a SLURM job with a time limit; "
            "give a time instead, as in --set budget=30m"
        )
    manifest = stored_manifest(folder)
    plan = make_plan(config, document, EarlierCampaigns(), manifest.cases.values() if manifest else ())
    refuse_to_overwrite(folder, [config_path, *plan.input_files()], by_solve=False)
    return Request(plan, folder, config.hang_timeout.amount, None if budget is None else began + budget)


def dry_run(request: Request) -> None:
    store = OutputFolder(request.plan, request.folder)
    for spec in request.plan.cases:
        provers = [PROVER] if spec.settings.proof == "exact" else []
        print(printable(f"{spec.name}: {', '.join([*spec.methods, *provers])}"))
    print(
        f"{_headline(request, store)}, {count(len(request.plan.seeds), 'seed')} each, into {request.folder}"
    )
    if request.deadline is not None:
        print(
            f"Worst case: the budget, {duration(max(0, request.deadline - time.monotonic()))} on every rank"
        )
        return
    limits = [
        store.cases[task.case].spec.settings.limit_for(task.method)
        for task in store.pending
        if not store.cases[task.case].closed
    ]
    hours = sum(limit or 0 for limit in limits) / 3600
    untimed = f", plus {limits.count(None)} tasks that only max_iterations ends" if None in limits else ""
    print(f"Worst case: {hours:.{2 if hours >= 0.1 else 4}f} core-hours{untimed}")


def run_campaign(
    request: Request, transport: Transport, signals: Signals, report: Callable[[Path], None]
) -> int:
    """Returns the exit status. Raises `InputError` or `StorageError` if no work can start."""
    plan, folder = request.plan, request.folder
    with locked(folder) as attempt:
        store = OutputFolder(plan, folder, attempt)
        print(f"{_headline(request, store)}, on {transport.description}", flush=True)
        for warning in dict.fromkeys(warning for spec in plan.cases for warning in spec.warnings):
            complain(warning, "warning")
        if request.deadline is None:
            scheduler = Scheduler(store.cases, store.pending, plan.evaluate)
        else:
            scheduler = BudgetScheduler(
                store.cases, store.pending, plan.evaluate, store.runs, request.deadline
            )
        display = progress_display(scheduler, plan.task_count())
        master = run_attempt(scheduler, store, transport, display, signals, request.hang_timeout)
        try:
            if not (master.halted or master.storage_error or signals.received):
                report(folder)
        except StorageError as error:
            master.storage_error = error
    return _conclude(master, folder)


def _headline(request: Request, store: OutputFolder) -> str:
    total = request.plan.task_count()
    done = total - len(store.pending)
    resumed = f" ({done} done before, {len(store.pending)} to run)" if done else ""
    return f"{count(total, 'task')}{resumed} in {count(len(request.plan.cases), 'case')}"


def _conclude(master: Master, folder: Path) -> int:
    if master.storage_error:
        complain(master.storage_error)
        return exit_status.RESUMABLE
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
