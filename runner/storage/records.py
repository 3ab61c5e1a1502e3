"""The record of one run of a task."""

from typing import Literal, NamedTuple, TypeAlias

from jobs.tasks import Task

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
