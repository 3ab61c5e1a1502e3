"""One campaign at a time in a folder, also where the file system has no locks.

Each attempt creates the next numbered file in `attempts/`, which only one process can do, and beats in it
until it ends. The last attempt holds the folder for as long as it is alive. From another host, a suspended
attempt looks dead, so it may wake to find a later one there. It then writes nothing more.
"""

import json
import math
import os
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from jobs.errors import InputError
from runner.storage import layout
from runner.storage.writing import StorageError, explained, lock_checks

_BEAT_SECONDS = 1.0
_WATCH_SECONDS = 10.0
"""A holder on another host is dead if it does not beat for this long. No two clocks are compared."""
GLANCE_SECONDS = 3.0
"""How long a command that only reads watches."""
_LONG_DEAD_SECONDS = 600.0
"""Beyond any skew between clocks: no need to watch."""
_RECHECK_SECONDS = 0.5
"""Far less than it takes to lose a lock."""


class LockCheck:
    """Called before a write. Raises `StorageError` if a later attempt has taken the folder."""

    def __init__(self, folder: Path, attempt: int) -> None:
        self._folder, self._attempt = folder.absolute(), attempt
        self._last_held = -math.inf

    def __call__(self) -> None:
        now = time.time()  # the monotonic clock stands still while a machine sleeps
        if 0 <= now - self._last_held < _RECHECK_SECONDS:
            return
        if (last := max(_attempts(self._folder), default=0)) > self._attempt:
            raise StorageError(
                f"{self._folder}: attempt {last} took the folder while this one was suspended or cut off, "
                "so this one has stopped writing. The results that it stored before are kept"
            )
        self._last_held = now


@contextmanager
def locked(folder: Path) -> Iterator[int]:
    """Hold the folder. Gives the number of the new attempt."""
    if holder := live_holder(folder):
        raise _refusal(folder, holder)
    number = 1 + max(
        [*_attempts(folder), *(origin.attempt for origin in layout.rank_files(folder))], default=0
    )
    path = _path(folder, number)
    record = {"host": socket.gethostname(), "pid": os.getpid(), "process": _process(os.getpid()), "ended": 0}
    with explained(folder):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
        except FileExistsError:
            raise _refusal(folder, "it has just started") from None
        _beat(descriptor, record)
    over = threading.Event()
    heart = threading.Thread(target=_keep_beating, args=(descriptor, record, over), daemon=True)
    heart.start()
    key = folder.absolute()
    lock_checks[key] = LockCheck(folder, number)
    try:
        yield number
    finally:
        del lock_checks[key]
        over.set()
        heart.join()
        os.close(descriptor)


def live_holder(folder: Path, watch_seconds: float = _WATCH_SECONDS) -> str | None:
    """The process that is running a campaign in the folder, in words, if there is one."""
    if not (numbers := _attempts(folder)):
        return None
    path = _path(folder, max(numbers))
    record = _read(path)
    if record.get("ended"):
        return None
    holder = f"process {record.get('pid', '?')} on {record.get('host', '?')}"
    if (process := record.get("process")) and process[0] == _process_space():
        return holder if _process(record["pid"]) == process else None
    if time.time() - path.stat().st_mtime > _LONG_DEAD_SECONDS:
        return None
    deadline = time.monotonic() + watch_seconds
    while time.monotonic() < deadline:
        time.sleep(0.1)
        if (later := _read(path)) != record:
            return None if later.get("ended") else holder
    return None


def is_running(folder: Path, attempt: int) -> bool:
    """Whether another process is at work on this attempt. Its rank files may then change as they are read."""
    is_last = attempt == max(_attempts(folder), default=0)
    return is_last and folder.absolute() not in lock_checks and bool(live_holder(folder, GLANCE_SECONDS))


def _refusal(folder: Path, holder: str) -> InputError:
    return InputError(f"{folder}: another campaign is running here ({holder}); wait for it, or use --out")


def _path(folder: Path, number: int) -> Path:
    return folder / layout.ATTEMPTS / f"{number:04}.json"


def _attempts(folder: Path) -> list[int]:
    return [int(path.stem) for path in (folder / layout.ATTEMPTS).glob("*.json") if path.stem.isdecimal()]


def _read(path: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _beat(descriptor: int, record: dict[str, Any]) -> None:
    """Overwrite in place with text of the same length, which needs no room on a full disk."""
    os.pwrite(descriptor, json.dumps({**record, "beat": f"{time.time():014.3f}"}).encode() + b"\n", 0)


def _keep_beating(descriptor: int, record: dict[str, Any], over: threading.Event) -> None:
    while not record["ended"]:
        record["ended"] = int(over.wait(_BEAT_SECONDS))
        with suppress(OSError):
            _beat(descriptor, record)
            os.fsync(descriptor)


def _process_space() -> str | None:
    """Equal for two processes only if a process ID means the same to both."""
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{boot} {Path('/proc/self/ns/pid').readlink()}"
    except OSError:
        return None


def _process(pid: int) -> list[str] | None:
    """What tells a live process from a later one with its ID: where and when it started. Linux only."""
    try:
        state, *status = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return None
    space = _process_space()
    return [space, status[18]] if space and state not in "ZX" else None
