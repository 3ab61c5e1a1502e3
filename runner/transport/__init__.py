"""Carrying messages between the master and its workers: over MPI, or on one machine."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from runner.tasks.messages import News, Order


class Master(Protocol):
    """What a transport asks of the master."""

    hung: list[int]

    @property
    def over(self) -> bool: ...

    @property
    def closing(self) -> bool:
        """Whether all tasks have ended."""

    def step(self, inbox: Iterable[tuple[int, News]]) -> list[tuple[int, Order]]:
        """Take news from ranks, and return the orders to deliver."""

    def add_worker(self, rank: int) -> None: ...

    def remove_worker(self, rank: int) -> None: ...


class Transport(Protocol):
    description: str

    @property
    def workers(self) -> Sequence[int]:
        """The ranks of those that are there from the start."""

    def drive(self, master: Master) -> None:
        """Carry messages until the master is over."""
