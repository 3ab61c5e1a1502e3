"""All that the master and its workers say to each other. Between any two ranks, order is kept."""

from pathlib import Path
from typing import NamedTuple, TypeAlias

from jobs.config.values import Variant
from jobs.tasks import CaseSpec, Task
from kernels.model import Solution
from runner.storage.records import Run, Status


class Prepare(NamedTuple):
    """Open a rank file and compile these variants. The answer is `Ready`."""

    folder: Path
    attempt: int
    variants: tuple[Variant, ...]
    beat_seconds: float


class Assign(NamedTuple):
    """The answer is `Finished`."""

    task: Task
    spec: CaseSpec
    incumbent: Solution | None
    lower_bound: int | None


class Update(NamedTuple):
    """News of the running task's case."""

    incumbent: Solution | None
    lower_bound: int | None


class Stop(NamedTuple):
    """End the running task. A worker that has just ended it anyway ignores this."""

    status: Status


class Close(NamedTuple):
    """Close the rank file. The answer is `Closed`."""


class Exit(NamedTuple):
    """The merge is done. Until then workers sleep, since a rank that waits in MPI_Finalize spins."""


class Ready(NamedTuple):
    host: str
    processor: str


class Beat(NamedTuple):
    """The worker is not hung."""


class Found(NamedTuple):
    solution: Solution


class Bounded(NamedTuple):
    lower_bound: int


class Finished(NamedTuple):
    """Like `Found` and `Bounded`, this is sent only once it is on disk."""

    run: Run


class Halt(NamedTuple):
    """The campaign cannot go on: this worker had a signal, or cannot write."""

    reason: str


class Closed(NamedTuple):
    pass


Order: TypeAlias = Prepare | Assign | Update | Stop | Close | Exit
News: TypeAlias = Ready | Beat | Found | Bounded | Finished | Halt | Closed
