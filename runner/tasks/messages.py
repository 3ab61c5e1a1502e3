"""All that the master and its workers say to each other. Between any two ranks, order is kept."""

from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

from jobs.tasks import PROVER, CaseSpec, Task
from kernels.certificates.piece import Summary
from kernels.model import Solution
from kernels.prover import Subtree, is_small
from runner.storage.records import Run, Status


class Kernels(NamedTuple):
    """What decides which kernels a task runs, and so which are compiled ahead of it."""

    problem: str
    method: str
    has_weights: bool = False
    is_small: bool = False


class Prepare(NamedTuple):
    """Open a rank file and compile these variants. The answer is `Ready`."""

    folder: Path | None
    """None if the results are not to be stored."""
    attempt: int
    variants: tuple[Kernels, ...]
    beat_seconds: float


class Assign(NamedTuple):
    """The answer is `Finished`."""

    task: Task
    spec: CaseSpec
    incumbent: Solution | None
    lower_bound: int | None
    role: Literal["search", "prove", "help"] = "search"
    """To prove is to lead the case's proof, with a search beside it. A helper only closes its subtree."""
    search_share: float = 0.0
    """The least share of a prover's time that goes to its search."""
    subtree: Subtree | None = None

    @property
    def search(self) -> Kernels:
        problem, method = self.spec.problem, self.task.method
        return Kernels(
            problem.name, problem.methods[0] if method == PROVER else method, self.spec.has_weights
        )

    @property
    def variants(self) -> list[Kernels]:
        """Those whose kernels it runs."""
        prover = Kernels(
            self.spec.name.problem, PROVER, is_small=is_small(self.spec.problem, self.spec.name.n)
        )
        return [self.search] if self.role == "search" else [self.search, prover]


class Share(NamedTuple):
    """Give away a subtree of the running proof, as soon as there is one to spare. The answer is `Gave`."""


class Continue(NamedTuple):
    """More work for a prover that is `OutOfWork`."""

    subtree: Subtree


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


class Stored(NamedTuple):
    """A piece of the proof has passed the checker."""

    summary: Summary


class Gave(NamedTuple):
    subtree: Subtree


class OutOfWork(NamedTuple):
    """The lead of a proof has no open nodes. It searches until it is told to `Continue`."""


class Finished(NamedTuple):
    """Like `Found`, `Bounded` and `Stored`, this is sent only once it is on disk."""

    run: Run


class Halt(NamedTuple):
    """The campaign cannot go on: this worker had a signal, or cannot write."""

    reason: str


class Closed(NamedTuple):
    pass


Order: TypeAlias = Prepare | Assign | Share | Continue | Update | Stop | Close | Exit
News: TypeAlias = Ready | Beat | Found | Bounded | Stored | Gave | OutOfWork | Finished | Halt | Closed
