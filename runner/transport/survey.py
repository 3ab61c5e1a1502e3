"""Asking every rank where it runs and which of rank 0's folders it sees.

A folder of the same name may be another one, on a node's own disk. So rank 0 leaves a file with a new name
in it, and the others look that name up, which does not depend on a network file system's cached listings.
"""

import os
import platform
import tempfile
import time
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from jobs.instances.data_folder import data_folder
from kernels.files.cache_home import cache_home
from runner.system.machine import processor
from runner.transport.world import World

_PATIENCE_SECONDS = 3.0
"""How long a rank looks for the file in the output folder."""


class Question(NamedTuple):
    output_file: Path | None
    """None if rank 0 cannot write there."""
    cache_file: Path | None


class Answer(NamedTuple):
    host: str
    processor: str
    cpus: set[int]
    sees_output: bool
    sees_cache: bool
    data_files: int


def ask(world: World | None, output: Path, seconds: float) -> tuple[Question, dict[int, Answer]]:
    """The answers by rank, without the ranks that gave none in time. It creates no folder."""
    with ExitStack() as cleanup:
        question = Question(_leave_file(output, cleanup), _leave_file(cache_home(), cleanup))
        answers = {0: answer(question)}
        if world:
            for rank in range(1, world.size):
                world.send(rank, question)
            while len(answers) < world.size and (received := world.receive(seconds)):
                answers[received[0]] = received[1]
    return question, answers


def reply(world: World) -> bool:
    """Answer rank 0. False if it sent something else, as it does when there is to be no work."""
    while not (received := world.receive(1.0)):
        pass
    if asked := isinstance(received[1], Question):
        world.send(0, answer(received[1]))
    return asked


def answer(question: Question) -> Answer:
    output, cache = question
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not (sees_output := output is None or os.access(output, os.F_OK)) and time.monotonic() < deadline:
        time.sleep(0.1)
    sees_cache = cache is not None and os.access(cache_home() / cache.name, os.F_OK)
    data_files = sum(
        len(names) for kind in ("orlib", "tsplib") for *_, names in os.walk(data_folder() / kind)
    )
    cpus = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(os.cpu_count() or 1))
    return Answer(platform.node(), processor(), cpus, sees_output, sees_cache, data_files)


def output_fault(answers: dict[int, Answer], output: Path) -> str | None:
    if not (blind := [answer for answer in answers.values() if not answer.sees_output]):
        return None
    return (
        f"{output}: the ranks on {hosts(blind)} do not see the folder that rank 0 on {answers[0].host} sees, "
        "so their results would be lost. Give --out a folder on a file system that all nodes share"
    )


def hosts(answers: Iterable[Answer]) -> str:
    names = sorted({answer.host for answer in answers})
    return ", ".join(names[:8]) + (f" and {len(names) - 8} more hosts" if len(names) > 8 else "")


def _leave_file(folder: Path, cleanup: ExitStack) -> Path | None:
    """In the folder or, if it is yet to be made, in the nearest one above it."""
    try:
        folder = folder.absolute()
        existing = next(place for place in (folder, *folder.parents) if place.exists())
        return Path(cleanup.enter_context(tempfile.NamedTemporaryFile(dir=existing, prefix=".survey-")).name)
    except OSError:
        return None
