"""Compiling on two cores, so that the first `solve` on a machine waits less."""

import pickle
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from functools import cache

from kernels.files.compile_lock import polling
from runner.tasks.messages import Kernels
from runner.tasks.warming import warm_up

_START = "import sys; sys.path[:] = sys.argv[2:]; from runner.api.compiling import serve; serve()"


def compile_all(variants: Sequence[Kernels], workers: int) -> None:
    """Compile the variants or load them. On a cold cache, a second process starts from the other end.

    The two meet through the cache and its locks. Whatever the second fails to do is done here.
    """
    variants = sorted(variants, key=lambda variant: variant.is_small)  # The longest compile goes first.
    with ExitStack() as cleanup:

        @cache
        def start_second_process() -> None:
            if workers < 2 or len(variants) < 2:
                return
            command = [sys.executable, "-c", _START, pickle.dumps(variants[:0:-1]).hex(), *sys.path]
            with suppress(OSError):
                quiet = subprocess.DEVNULL
                process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
                cleanup.callback(process.wait)
                cleanup.callback(process.kill)

        with polling(start_second_process):
            for variant in variants:
                warm_up(variant)


def serve() -> None:
    for variant in pickle.loads(bytes.fromhex(sys.argv[1])):
        warm_up(variant)
