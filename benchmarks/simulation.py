"""The real master and real rank files, with simulated workers on a simulated clock.

Each task lasts about a second and reports ten improvements, which are real solutions of its case. Messages
are pickled both ways, as MPI does. Only the master's own work is timed.
"""

import heapq
import pickle
import random
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from jobs.plan import Plan
from jobs.tasks import Task
from kernels.model import Solution
from kernels.model.objective import evaluate
from runner.campaign.cases import CaseState
from runner.campaign.master import Master
from runner.campaign.progress import Progress
from runner.campaign.running import read_request
from runner.campaign.scheduler import Scheduler
from runner.storage import layout
from runner.storage.manifest import Manifest
from runner.storage.rank_writer import RankWriter
from runner.storage.records import Run
from runner.system.machine import attempt_record
from runner.system.signals import Signals
from runner.tasks import messages
from runner.tasks.messages import Kernels

_CASES = 100
_IMPROVEMENTS = 10
_STEP_SECONDS = 0.002


class _Silent(Progress):
    def say(self, line: str) -> None:
        pass


class _Workers:
    def __init__(self, plan: Plan) -> None:
        self.now = 0.0
        self.runs: dict[int, list[Run]] = defaultdict(list)
        self._rng, self._serial = random.Random(0), count()
        self._events: list[tuple[float, int, int, bytes]] = []
        self.improvements: dict[int, list[Solution]] = {}
        for spec in plan.cases:
            draws = (self._rng.sample(range(spec.name.n), spec.name.p) for _ in range(_IMPROVEMENTS))
            self.improvements[spec.key] = sorted(
                (evaluate(plan.case(spec), draw) for draw in draws), reverse=True
            )

    def obey(self, rank: int, order: messages.Order) -> None:
        match order:
            case messages.Prepare():
                self._send(0, rank, messages.Ready("simulated", "none"))
            case messages.Assign(task):
                self._work(rank, task)
            case messages.Close():
                self._send(0, rank, messages.Closed())

    def advance(self) -> list[tuple[int, bytes]]:
        self.now += _STEP_SECONDS
        due = []
        while self._events and self._events[0][0] <= self.now:
            due.append(heapq.heappop(self._events)[2:])
        return due

    def _work(self, rank: int, task: Task) -> None:
        seconds, found = self._rng.uniform(0.5, 1.5), self.improvements[task.case]
        for step, solution in enumerate(found):
            self._send(seconds * step / len(found), rank, messages.Found(solution))
        run = Run(task, "limit", self.now, self.now + seconds, found[-1].value, 0.9 * seconds, seconds, 1000)
        self.runs[rank].append(run)
        self._send(seconds, rank, messages.Finished(run))

    def _send(self, delay: float, rank: int, news: messages.News) -> None:
        heapq.heappush(self._events, (self.now + delay, next(self._serial), rank, pickle.dumps(news)))


def simulate(folder: Path, workers: int, tasks: int) -> Iterator[str]:
    """Leaves the campaign in `folder`, ready to merge."""
    folder.mkdir()
    (folder / "config.yaml").write_text(
        f"instances: [{{rndkreg: {{n: 900, degree: 10}}, p: 2-{_CASES + 1}}}]\nseeds: {tasks // _CASES}"
    )
    plan = read_request(folder / "config.yaml", folder, ()).plan
    manifest = Manifest(
        attempts=[{**attempt_record(1, plan.config, "simulated ranks", workers), "started": 0.0}]
    )
    manifest.admit(plan, folder)
    (folder / layout.MANIFEST).write_text(manifest.to_json(folder))

    crew, ranks = _Workers(plan), range(1, workers + 1)
    cases = {spec.key: CaseState(spec, None, spec.property2) for spec in plan.cases}
    scheduler = Scheduler(cases, plan.tasks(), plan.evaluate)
    prepare = messages.Prepare(folder, 1, (Kernels("pncp", "weighted"),), 30.0)
    writer, progress = RankWriter(folder, layout.Origin(1, 0)), _Silent(scheduler, tasks)
    master = Master(scheduler, prepare, ranks, 300.0, writer, progress, Signals(), lambda: crew.now)
    busy, carried = 0.0, 0
    while not master.over:
        inbox, began = crew.advance(), time.process_time()
        orders = master.step([(rank, pickle.loads(news)) for rank, news in inbox])
        sent = [pickle.dumps(order) for _, order in orders]
        busy, carried = busy + time.process_time() - began, carried + len(inbox) + len(sent)
        for rank, order in orders:
            crew.obey(rank, order)
    writer.close()
    done = [run for runs in crew.runs.values() for run in runs]
    yield (
        f"{workers} workers, {len(done):,} tasks in {crew.now:.0f} simulated seconds: {carried:,} messages, "
        f"{carried / busy:,.0f} per second of the master's CPU, which was {busy / crew.now:.0%} busy"
    )
    for rank, runs in crew.runs.items():
        _store(RankWriter(folder, layout.Origin(1, rank)), runs, crew.improvements)


def _store(writer: RankWriter, runs: list[Run], improvements: dict[int, list[Solution]]) -> None:
    for run in runs:
        found = improvements[run.task.case]
        steps = [(run.time * step / len(found), step, solution.value) for step, solution in enumerate(found)]
        writer.add_trace(run.task, steps)
        for solution in found[::3]:
            writer.add_solution(run.task, solution)
        writer.add_run(run)
    writer.close()
