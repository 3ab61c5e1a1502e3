"""A simulation of one proof on many ranks: `python -m benchmarks.replay 33 [--workers 16 256]`.

It records the real tree of `pscp` on an OR-Library graph, and replays it on a simulated clock. The master's
scheduler and the workers' proof tasks, with their rules for giving work away, are the real ones. Nodes,
checks and hand-overs take their recorded times, and the master the processor time that it really needs.
"""

import argparse
import heapq
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from itertools import count
from pathlib import Path
from types import SimpleNamespace
from typing import Any, cast
from unittest.mock import DEFAULT, patch

from benchmarks.recorded_tree import Recording, ReplayedTree, record
from jobs.instances import load, make_case
from jobs.instances.source import OrLibrary
from jobs.plan import case_spec
from jobs.tasks import PROVER, CaseSpec, Settings, Task
from kernels.model import Solution
from kernels.prover import bisection, cutting, schedule
from kernels.search import new_search
from kernels.search.base import Improvement
from runner.campaign.cases import CaseState
from runner.campaign.scheduler import Scheduler
from runner.storage.records import Recorder, Run
from runner.tasks import messages, proving
from runner.tasks.task_channel import TaskChannel

_NAP_SECONDS = 0.001
"""How long a message lies, on average, before a sleeping rank looks for it."""
_WRITE_SECONDS = 0.002
"""A worker writes to its rank file before each message."""
_BYTES_PER_SECOND = 1e9
_NO_CASE: Any = None
"""Only the tree, the search and the checker would look at the case, and they are stood in for."""


class _Cluster:
    """The master, and the queue of all that is going to happen."""

    def __init__(self, scheduler: Scheduler, latency: float) -> None:
        self.now = self.master_seconds = self._master_free_at = 0.0
        self.ranks: dict[int, _Rank] = {}
        self.has_control = threading.Semaphore(0)
        self._scheduler, self._latency, self._serial = scheduler, latency, count()
        self._events: list[tuple[float, int, Callable[[], None]]] = []
        self._last_arrival: dict[tuple[int, int], float] = {}

    def at(self, moment: float, event: Callable[[], None]) -> None:
        heapq.heappush(self._events, (moment, next(self._serial), event))

    def send(self, moment: float, source: int, target: int, message: object) -> None:
        data = pickle.dumps(message)
        arrival = moment + self._latency + _NAP_SECONDS + len(data) / _BYTES_PER_SECOND
        arrival = self._last_arrival[source, target] = max(
            arrival, self._last_arrival.get((source, target), 0)
        )
        self.at(arrival, lambda: self.ranks[target].deliver(data) if target else self._handle(source, data))

    def run(self, case: CaseState) -> float:
        """The time at which the case is proved."""
        proved_at = 0.0
        while self._events:
            self.now, _, event = heapq.heappop(self._events)
            event()
            proved_at = proved_at or case.proved * self._master_free_at
        for rank in self.ranks.values():
            rank.deliver(pickle.dumps(messages.Exit()))
        assert case.proved
        return proved_at

    def _handle(self, rank: int, data: bytes) -> None:
        start, began = max(self.now, self._master_free_at), time.thread_time()
        self._scheduler.handle(rank, pickle.loads(data))
        for target, order in self._scheduler.orders(start):
            self.send(start + time.thread_time() - began, 0, target, order)
        seconds = time.thread_time() - began
        self._master_free_at, self.master_seconds = start + seconds, self.master_seconds + seconds


class _Rank(threading.Thread):
    """A worker with a clock of its own. One thread runs at a time, and it pauses to look for messages."""

    def __init__(self, cluster: _Cluster, rank: int) -> None:
        super().__init__(daemon=True)
        self.rank, self.clock, self._cluster = rank, 0.0, cluster
        self._inbox: deque[bytes] = deque()
        self._is_asleep, self._has_control = False, threading.Semaphore(0)

    def resume(self) -> None:
        self._has_control.release()
        while not self._cluster.has_control.acquire(timeout=1):
            assert self.is_alive(), f"rank {self.rank} has failed"

    def deliver(self, data: bytes) -> None:
        self._inbox.append(data)
        if self._is_asleep:
            self.clock, self._is_asleep = self._cluster.now, False
            self.resume()

    def send(self, news: messages.News) -> None:
        self.clock += _WRITE_SECONDS
        self._cluster.send(self.clock, self.rank, 0, news)

    def receive(self, wait: bool) -> Any:
        if self.clock > self._cluster.now:
            self._cluster.at(self.clock, self.resume)
            self._pause()
        if wait and not self._inbox:
            self._is_asleep = True
            self._pause()
        return pickle.loads(self._inbox.popleft()) if self._inbox else None

    def _pause(self) -> None:
        self._cluster.has_control.release()
        self._has_control.acquire()

    def run(self) -> None:
        self._has_control.acquire()
        self.send(messages.Ready("simulated", "none"))
        prover = schedule.Schedule(_NO_CASE)
        while not isinstance(order := self.receive(wait=True), messages.Exit):
            if isinstance(order, messages.Assign):
                channel = TaskChannel(order, self, Recorder(), bool, is_stored=False)
                outcome = proving.run_proof(_NO_CASE, prover, order, channel)
                self.send(messages.Finished(Run(order.task, outcome.status, 0.0, self.clock)))
        self._cluster.has_control.release()


class _StalledSearch:
    """The search beside the lead's prover. It starts at the optimum, and takes its share of the time."""

    elapsed, iterations = 0.0, 0

    def __init__(self, best: Solution) -> None:
        self._trace = [Improvement(0.0, 0, best.value)]

    def run(self, seconds: float, *_: object, **__: object) -> list[Improvement]:
        _spend(seconds)
        self.elapsed += seconds
        trace, self._trace = self._trace, []
        return trace

    def offer(self, solution: Solution) -> None:
        pass


def _rank() -> _Rank:
    return cast(_Rank, threading.current_thread())


def _spend(seconds: float) -> None:
    _rank().clock += seconds


def replay(
    recording: Recording, spec: CaseSpec, best: Solution, workers: int, latency: float
) -> tuple[float, float]:
    """The seconds until the proof ends, and those of them for which the master is busy."""
    case = CaseState(spec, best, spec.property2)
    scheduler = Scheduler({spec.key: case}, [Task(spec.key, PROVER, 0)], lambda *_: best)
    cluster = _Cluster(scheduler, latency)
    for number in range(1, workers + 1):
        rank = cluster.ranks[number] = _Rank(cluster, number)
        rank.start()
        cluster.at(0.0, rank.resume)
    clock = SimpleNamespace(monotonic=lambda: _rank().clock, thread_time=lambda: _rank().clock)
    stand_ins: dict[str, Any] = {"time": clock, "Tree": partial(ReplayedTree, recording, _spend)}
    with (
        patch.multiple(schedule, **stand_ins),
        patch.multiple(bisection, **stand_ins),
        patch.multiple(proving, time=clock, check=DEFAULT, check_piece=DEFAULT, checked_best=lambda _: best),
        patch.object(proving, "new_search", lambda *_: _StalledSearch(best)),
    ):
        return cluster.run(case), cluster.master_seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("graph", type=int, help="the number of a pmed file")
    parser.add_argument("--workers", type=int, nargs="+", default=[1, 2, 16, 64, 255])
    parser.add_argument("--latency", type=float, default=1e-4, help="seconds a message (default: 0.0001)")
    parser.add_argument("--keep", type=Path, help="a file to keep the recording in, and to reuse it from")
    parser.add_argument("--no-cuts", action="store_true", help="for a far larger tree")
    options = parser.parse_args()
    if options.no_cuts:
        cutting._CUT_ROUNDS = cutting._ROOT_CUT_ROUNDS = 0
    instance = load(source := OrLibrary(options.graph))
    case = make_case(instance, "pscp", instance.p or 0)
    search = new_search(case, "weighted", 0)
    while search.elapsed < 2:
        search.run(1.0)
    assert search.best
    if options.keep and options.keep.exists():
        recording = pickle.loads(options.keep.read_bytes())
    else:
        recording = record(case, search.best.value)
    if options.keep:
        options.keep.write_bytes(pickle.dumps(recording))
    nodes = len(recording.seconds)
    work = sum(recording.seconds) + recording.piece_seconds(nodes)
    print(f"{nodes:,} nodes, which one core solves and checks in {work:.1f} s")
    spec = case_spec(instance, source, case, Settings(proof="exact"), ("weighted",))
    for workers in options.workers:
        seconds, busy = replay(recording, spec, search.best, workers, options.latency)
        efficiency, busy = work / workers / seconds, busy / seconds
        print(f"{workers:4} workers: {seconds:7.2f} s, efficiency {efficiency:.0%}, master {busy:.0%} busy")


if __name__ == "__main__":
    main()
