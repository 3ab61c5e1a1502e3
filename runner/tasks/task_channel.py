"""A worker's side of one running task: it stores each result, and then tells the master."""

from collections.abc import Callable, Sequence
from typing import Protocol

from kernels.certificates.certificate import Certificate
from kernels.certificates.piece import Piece
from kernels.model import Solution
from kernels.prover import Subtree
from kernels.search.base import Improvement
from runner.storage.checked import CheckedClaims
from runner.storage.records import Recorder, Status
from runner.tasks import messages
from runner.tasks.messages import Assign, News, Order


class Link(Protocol):
    """A worker's line to the master."""

    rank: int

    def send(self, news: News) -> None: ...

    def receive(self, wait: bool) -> Order | None:
        """With `wait`, sleeps a little while for an order; it may still return None."""


class TaskChannel:
    """Implements `Channel`."""

    def __init__(
        self, order: Assign, link: Link, recorder: Recorder, is_halted: Callable[[], bool], is_stored: bool
    ) -> None:
        self.incumbent, self.lower_bound = order.incumbent, order.lower_bound
        self.subtree, self.subtrees_wanted = order.subtree, 0
        self.last: Improvement | None = None
        self._task, self._link, self._recorder, self._is_halted = order.task, link, recorder, is_halted
        self._checked = CheckedClaims(order.spec) if is_stored else None
        self._told: Status | None = None

    def poll(self) -> Status | None:
        halted = self._is_halted()
        while (order := self._link.receive(wait=False)) is not None:
            match order:
                case messages.Update(incumbent, lower_bound):
                    self.incumbent = incumbent
                    self._raise_bound(lower_bound)
                case messages.Share():
                    self.subtrees_wanted = 1
                case messages.Continue(subtree):
                    self.subtree, self.subtrees_wanted = subtree, 0
                case messages.Stop(status):
                    self._told = self._told or status
        return self._told or ("interrupted" if halted else None)

    def improved(self, solution: Solution, trace: Sequence[Improvement]) -> None:
        self._recorder.add_trace(self._task, trace)
        self._recorder.add_solution(self._task, solution)
        self.last = trace[-1]
        self._tell(messages.Found(solution))

    def bounded(self, certificate: Certificate, seconds: float) -> None:
        arrays = certificate.to_arrays()
        self._recorder.add_bound(self._task.case, certificate.lower_bound, seconds, arrays)
        if self._checked:
            self._checked.add({**arrays, "stored_under": certificate.lower_bound})
        self._raise_bound(certificate.lower_bound)
        self._tell(messages.Bounded(certificate.lower_bound))

    def store(self, piece: Piece) -> None:
        arrays = piece.to_arrays()
        self._recorder.add_piece(self._task.case, arrays)
        if self._checked:
            self._checked.add(arrays)
        self._tell(messages.Stored(piece.summary))

    def give(self, subtree: Subtree) -> None:
        self.subtrees_wanted = 0
        self._tell(messages.Gave(subtree))

    def out_of_work(self) -> None:
        self._tell(messages.OutOfWork())

    def _tell(self, news: News) -> None:
        self._recorder.flush()
        self._link.send(news)

    def _raise_bound(self, lower_bound: int | None) -> None:
        if lower_bound is not None:
            self.lower_bound = max(lower_bound, self.lower_bound or 0)
