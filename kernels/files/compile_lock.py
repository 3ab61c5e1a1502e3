"""Letting one process compile while the others wait for its results.

The lock is taken only when an entry is found missing, and lies in the folder of one type of CPU. So it
works alike for a cold cache, a second kind of node, changed sources, and entries removed or damaged.
"""

import fcntl
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Entry = TypeVar("Entry")

PATIENCE_SECONDS = 300.0
"""After this long the lock's holder is taken to be stalled, and a process compiles for itself."""


@dataclass
class _Block:
    name: str
    cleanup: ExitStack
    compiling: bool = False


_block: ContextVar[_Block | None] = ContextVar("block", default=None)
_poll: ContextVar[Callable[[], object]] = ContextVar("poll", default=lambda: None)


@contextmanager
def compiling_once(name: str) -> Iterator[None]:
    """Of the processes in a block of this name, let one at a time compile what the cache lacks.

    Where the file system has no locks, each compiles for itself.
    """
    with ExitStack() as cleanup:
        cleanup.callback(_block.reset, _block.set(_Block(name, cleanup)))
        yield


@contextmanager
def polling(poll: Callable[[], object]) -> Iterator[None]:
    """Call `poll` before each function is compiled in this block, and often while waiting for the lock.

    To give up, it raises a `BaseException` that is no `Exception`, since numba catches those.
    """
    token = _poll.set(poll)
    try:
        yield
    finally:
        _poll.reset(token)


def wait_for(read: Callable[[], Entry | None], folder: Path) -> Entry | None:
    """A missing entry, once another process has made it. None means that this process is to compile it."""
    poll, block = _poll.get(), _block.get()
    poll()
    if block is None or block.compiling:
        return None
    with suppress(OSError), ExitStack() as held:
        folder.mkdir(parents=True, exist_ok=True)
        lock = held.enter_context((folder / f"{block.name}.lock").open("a"))
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not _try_lock(lock.fileno()) and time.monotonic() < deadline:
            time.sleep(0.1)
            poll()
        if entry := read():
            return entry
        block.cleanup.enter_context(held.pop_all())
    block.compiling = True
    return None


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
