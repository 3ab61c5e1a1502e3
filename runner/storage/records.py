"""The record of one run of a task, and what else a rank records."""

from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypeAlias

from jobs.tasks import Task
from kernels.model import Solution

Status: TypeAlias = Literal["optimal", "target", "limit", "stopped", "skipped", "interrupted", "failed"]

UNFINISHED = ("interrupted", "failed")
"""A task that ended so runs again on a resume."""

NOTHING = -1
"""The value of a run that has no solution of its own."""


class Run(NamedTuple):
    task: Task
    status: Status
    started: float
    """Unix time, as is `ended`."""
    ended: float
    value: int = NOTHING
    time_to_best: float = 0.0
    time: float = 0.0
    iterations: int = 0
    load_time: float = 0.0
    compile_time: float = 0.0
    error: str = ""


class Recorder:
    """What a rank has to record. This one keeps nothing, and `RankWriter` stores it all."""

    def add_trace(self, task: Task, improvements: Iterable[tuple[float, int, int]]) -> None: ...

    def add_solution(self, task: Task, solution: Solution) -> None: ...

    def add_bound(self, case: int, value: int, seconds: float, certificate: Mapping[str, Any]) -> None: ...

    def add_piece(self, case: int, piece: Mapping[str, Any]) -> None: ...

    def add_run(self, run: Run) -> None: ...

    def check_lock(self) -> None:
        """Raises `StorageError` if a later attempt has taken the folder."""

    def flush(self) -> None: ...

    def close(self) -> None: ...
