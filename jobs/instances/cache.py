"""The cache of instances, keyed by content.

An entry is written under a name that no other ever has, so a reader sees all of it or nothing, and no file is
replaced while another job has it mapped, which over NFS would end that job. The lock only saves work: one
process builds while the others wait.
"""

import fcntl
import hashlib
import shutil
import stat
import sys
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import kernels
from jobs.errors import InputError
from jobs.instances.entry import read_entry, write_entry
from jobs.instances.fixed_point import Scaled
from jobs.instances.instance import Instance
from jobs.instances.limits import in_bytes
from jobs.text import unreadable
from kernels.files.atomic import TEMPORARY_NAMES, replacing
from kernels.files.cache_home import cache_home
from kernels.files.cache_size import trim

_PRIVATE_LIMIT = 2**27
"""The most bytes that each process may hold for itself when the cache cannot be written."""
_REMEMBERED_SIZE = 2**23
_SETTLED_SECONDS = 2
_ABANDONED_SECONDS = 600


def cached(name: str, recipe: object, build: Callable[[], Scaled], fresh: bool = False) -> Instance:
    """The instance that `build` makes. The `repr` of `recipe` holds everything that it depends on.

    With `fresh` it is built anew, and the cache is neither read nor written.
    """
    if fresh:
        return build().in_memory(name)
    path = _place((recipe, _code_digest(), sys.byteorder), ".bin")
    if instance := _find(path, name):
        return instance
    # Distances on demand have no entry. The mark lets processes read such an input side by side.
    mark = path.with_suffix(".on-demand")
    if any(path.parent.glob(mark.name)) and (scaled := build()).on_demand:
        return scaled.in_memory(name)
    with _locked(path):
        if instance := _find(path, name):
            return instance
        if (scaled := build()).on_demand:
            with suppress(OSError):
                mark.touch()
            return scaled.in_memory(name)
        needed = scaled.size(symmetric=scaled.shape[0] == scaled.shape[1])
        try:
            if not (cause := _shortage(needed)):
                with replacing(path.with_stem(f"{path.stem}-{uuid.uuid4().hex[:12]}")) as temporary:
                    write_entry(temporary, scaled)
                trim("matrices")
                cause = "the entry cannot be read back"
        except OSError as error:
            cause = error.strerror or str(error)
    if instance := _find(path, name):
        return instance
    _refuse_if_large(scaled.raw.origin, needed, cause)
    instance = scaled.in_memory(name)
    note = f"The distances are held in memory, as {path.parent} could not take them ({cause})."
    return replace(instance, notes=(*instance.notes, note))


def _find(key: Path, name: str) -> Instance | None:
    """A sound entry for the key. A damaged one stays until it is evicted, as a job may have it mapped."""
    with suppress(OSError):
        for path in sorted(key.parent.glob(f"{key.stem}-*.bin")):
            if instance := read_entry(path, name):
                return instance
    return None


def check_disk(origin: str, needed: int) -> None:
    """Refuse ahead of long work what `cached` would refuse after it."""
    if cause := _shortage(needed):
        _refuse_if_large(origin, needed, cause)


def _shortage(needed: int) -> str | None:
    with suppress(OSError):
        if needed > (free := shutil.disk_usage(cache_home()).free):
            return f"only {in_bytes(free)} is free"
    return None


def _refuse_if_large(origin: str, needed: int, cause: str) -> None:
    if needed > _PRIVATE_LIMIT:
        raise InputError(
            f"{origin}: the distances need {in_bytes(needed)} of disk in {cache_home()} ({cause}); "
            "make room, or set PCENTER_CACHE to another folder"
        )


def content_digest(path: Path, fresh: bool = False) -> str:
    """The SHA-256 of a file. That of a large one is remembered for as long as the file is untouched."""
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path}: this is a folder or a stream, not a file")
        # Clocks are coarse: a file that changed a moment ago can change again under the same stamp.
        if fresh or status.st_size < _REMEMBERED_SIZE or time.time() - status.st_ctime < _SETTLED_SECONDS:
            return _sha256(path)
        stamp = (path.resolve(), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        memo = _place(stamp, ".sha256")
        with suppress(OSError, ValueError):
            if len(digest := memo.read_text()) == 64:
                return digest
        digest = _sha256(path)
    except OSError as error:
        raise unreadable(path, error) from None
    with suppress(OSError), replacing(memo) as temporary:
        temporary.write_text(digest)
    return digest


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    with ExitStack() as stack:
        with suppress(OSError):
            fcntl.flock(stack.enter_context(path.with_suffix(".lock").open("a")), fcntl.LOCK_EX)
            # Killed builders leave these. A recent one may be alive, where locks hold within a node only.
            for leftover in path.parent.glob(TEMPORARY_NAMES):
                if time.time() - leftover.stat().st_mtime > _ABANDONED_SECONDS:
                    leftover.unlink()
        yield


def _place(recipe: object, suffix: str) -> Path:
    folder = cache_home() / "matrices"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return folder / (hashlib.sha256(repr(recipe).encode()).hexdigest()[:32] + suffix)


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _code_digest() -> str:
    """Of the code that makes entries, so that a corrected reader never meets what the old one cached."""
    here, mathematics = Path(__file__).parent, Path(kernels.__file__).parent
    sources = [*sorted(here.rglob("*.py")), here.parent / "text.py"]
    sources += [
        *sorted(mathematics.glob("graphs/*.py")),
        mathematics / "points/trigonometry.py",
        mathematics / "model/distances.py",
        mathematics / "jit/rng.py",
    ]
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
