"""A running task's line to the rest of its case, and how the task ends."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

from kernels.model import Solution
from runner.storage.records import Status

if TYPE_CHECKING:
    from kernels.certificates.certificate import Certificate
    from kernels.certificates.piece import Piece
    from kernels.prover import Subtree
    from kernels.search.base import Improvement


class Channel(Protocol):
    incumbent: Solution | None
    """The best solution shared with this task, as of the last poll."""
    lower_bound: int | None
    subtree: "Subtree | None"
    """What a prover is to work on next."""
    subtrees_wanted: int
    """By idle workers, from this prover."""

    def poll(self) -> Status | None:
        """Take in news. Returns the status to end with, if the task must end now."""

    def improved(self, solution: Solution, trace: Sequence["Improvement"]) -> None:
        """The task's own new best, evaluated by the definition, and the steps that led to it."""

    def bounded(self, certificate: "Certificate", seconds: float) -> None:
        """A higher lower bound, which the checker has accepted."""

    def store(self, piece: "Piece") -> None:
        """A piece of the proof, which the checker has accepted."""

    def give(self, subtree: "Subtree") -> None: ...

    def out_of_work(self) -> None: ...


class Outcome(NamedTuple):
    status: Status
    value: int
    time_to_best: float
    time: float
    iterations: int
