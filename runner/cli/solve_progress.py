"""What `solve` says on standard error while it works."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from runner.api.session import Session
from runner.api.summary import number
from runner.results.tables import in_units

_REDRAW_SECONDS = 0.25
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

    def __init__(self) -> None:
        self._on_terminal = sys.stderr.isatty()
        self._next_draw = time.monotonic() + _REDRAW_SECONDS

    def __call__(self, session: Session) -> None:
        if not (self._on_terminal and session.best and time.monotonic() >= self._next_draw):
            return
        self._next_draw = time.monotonic() + _REDRAW_SECONDS
        request, seconds = session.request, time.time() - session.started
        value, bound = (
            number(in_units(figure, request.instance.decimals))
            for figure in (session.best.value, session.lower_bound)
        )
        self._draw(f"p = {request.case.p}: value {value}, bound {bound}, {seconds:.0f} s (Ctrl-C stops)")

    def close(self) -> None:
        if self._on_terminal:
            self._draw("")

    def _draw(self, text: str) -> None:
        print(_CLEAR_LINE + text, end="", file=sys.__stderr__, flush=True)
