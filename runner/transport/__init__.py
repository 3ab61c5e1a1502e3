"""Carrying messages between the master and its workers: over MPI, or within one process."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from runner.campaign.master import Master


class Transport(Protocol):
    description: str

    @property
    def workers(self) -> Sequence[int]:
        """Their ranks."""

    def drive(self, master: "Master") -> None:
        """Carry messages until the master is over."""
