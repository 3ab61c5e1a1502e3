"""What `solve` says on standard error while it works."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from runner.api.result import Progress
from runner.console.wording import gap_text, quantity

_CLEAR_LINE = "\r\033[K"


class _CompileNotice(event.Listener):
    """numba sends its event only when the cache has missed."""

    said = False

    def on_start(self, _: Any) -> None:
        if not self.said:
            self.said = True
            print("Compiling for this machine, which takes some seconds the first time only", file=sys.stderr)

    def on_end(self, _: Any) -> None:
        pass


@contextmanager
def announcing_compiles() -> Iterator[None]:
    with event.install_listener("numba:compile", _CompileNotice()):
        yield


class ProgressLine:
    """The value and bound so far, on one line of a terminal. A file or a pipe gets nothing."""

    def __init__(self, unit: str | None) -> None:
        self._unit, self._on_terminal = unit, sys.stderr.isatty()

    def __call__(self, now: Progress) -> None:
        if self._on_terminal:
            value = quantity(now.value, self._unit, now.lower_bound)
            bound = quantity(now.lower_bound, self._unit, now.value)
            gap = "" if now.gap is None else f", gap {gap_text(now.gap)}"
            self._draw(f"p = {now.p}: value {value}, bound {bound}{gap}, {now.time:.0f} s (Ctrl-C stops)")

    def close(self) -> None:
        if self._on_terminal:
            self._draw("")

    def _draw(self, text: str) -> None:
        print(_CLEAR_LINE + text, end="", file=sys.__stderr__, flush=True)
