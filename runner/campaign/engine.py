"""The one path from a plan to its results, for campaigns, the `solve` command and the Python API."""

import math
from contextlib import closing
from pathlib import Path
from typing import Protocol

from jobs.plan import Plan
from jobs.tasks import Task
from runner.campaign.cases import CaseState
from runner.campaign.master import Master, Observer
from runner.campaign.scheduler import Scheduler
from runner.storage.records import Run
from runner.storage.writing import StorageError
from runner.system.signals import Signals
from runner.tasks.messages import Prepare
from runner.tasks.recording import open_recorder
from runner.transport import Transport


class Store(Protocol):
    """Where an attempt's results go, and what earlier attempts have left there."""

    cases: dict[int, CaseState]
    pending: list[Task]
    runs: dict[Task, Run]

    def begin(self, launch: str, workers: int) -> tuple[Path | None, int]:
        """Record the start of an attempt. Returns the folder for its rank files, and its number."""

    def finish(self, master: Master) -> None: ...


class NoStore:
    """Results stay in memory."""

    def __init__(self, plan: Plan) -> None:
        self.cases = {spec.key: CaseState(spec, None, spec.property2) for spec in plan.cases}
        self.pending = list(plan.tasks())
        self.runs: dict[Task, Run] = {}

    def begin(self, launch: str, workers: int) -> tuple[None, int]:
        return None, 1

    def finish(self, master: Master) -> None:
        pass


def run_attempt(
    scheduler: Scheduler,
    store: Store,
    transport: Transport,
    observer: Observer,
    signals: Signals,
    hang_timeout: float = math.inf,
) -> Master:
    """Run the scheduler's tasks to their end, or to a signal. Raises `StorageError` if none can start."""
    folder, attempt = store.begin(transport.description, len(transport.workers))
    prepare = Prepare(folder, attempt, scheduler.variants(), hang_timeout / 10)
    recorder = open_recorder(folder, attempt, rank=0)
    master = Master(scheduler, prepare, transport.workers, hang_timeout, recorder, observer, signals)
    with closing(observer):
        transport.drive(master)
    try:
        recorder.close()
        store.finish(master)
    except StorageError as error:
        master.storage_error = error
    return master
