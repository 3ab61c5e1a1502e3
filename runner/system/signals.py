"""Turning the signals that end a job into a request to stop."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

ENDING = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1)

_ECHO_SECONDS = 1.0
"""A terminal and a launcher may both pass on the same Ctrl-C."""


class Signals:
    def __init__(self) -> None:
        self.received: str | None = None
        """The name of the first signal."""
        self._when = 0.0
        self._raising = False

    def catch(self, *numbers: signal.Signals) -> None:
        for number in numbers:
            signal.signal(number, self._handle)

    @contextmanager
    def catching(self, number: signal.Signals) -> Iterator[None]:
        """Catch a signal for a while. Only the main thread can, so elsewhere this does nothing."""
        previous = signal.getsignal(number)
        if previous is None or threading.current_thread() is not threading.main_thread():
            yield
            return
        self.catch(number)
        try:
            yield
        finally:
            signal.signal(number, previous)

    @contextmanager
    def raising(self) -> Iterator[None]:
        """For work that has nothing to save: a signal raises `KeyboardInterrupt` at once."""
        self._raising = True
        try:
            if self.received:
                raise KeyboardInterrupt
            yield
        finally:
            self._raising = False

    def _handle(self, number: int, _: FrameType | None) -> None:
        insisting = self.received == "SIGINT" == signal.Signals(number).name
        if not self.received:
            self.received, self._when = signal.Signals(number).name, time.monotonic()
        if self._raising or (insisting and time.monotonic() > self._when + _ECHO_SECONDS):
            raise KeyboardInterrupt
