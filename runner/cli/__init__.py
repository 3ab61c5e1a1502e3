"""The command line. Each command imports what it needs when it runs, so that `--help` answers at once."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from io import StringIO
from types import ModuleType

from jobs.errors import InputError
from runner.cli.parser import parse
from runner.console import exit_status
from runner.console.escapes import plain_output
from runner.console.exit_status import complain
from runner.storage.writing import StorageError
from runner.system import limits
from runner.system.launcher import detect_launch


@plain_output()
def main(arguments: Sequence[str] | None = None) -> int:
    # Every rank has one core, and a pool of idle BLAS threads only costs start-up time and memory.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # For coloured errors numba starts colorama, if that is installed, which ends the output with a colour
    # reset. Under Open MPI every rank's output looks like a terminal, so that would reach logs too.
    os.environ.setdefault("NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING", "1")
    # No file has two writers, and many file systems have no locks. This variable overrides h5py's option.
    os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"
    arguments = sys.argv[1:] if arguments is None else arguments
    launch = detect_launch()
    if launch and launch.rank > 0:
        # Only rank 0 speaks, and only a campaign and `doctor` have work for the others.
        try:
            with redirect_stdout(StringIO()), redirect_stderr(StringIO()):
                options = parse(arguments)
        except SystemExit:
            return exit_status.DONE
        if options.command not in ("run", "doctor"):
            return exit_status.DONE
    else:
        options = parse(arguments)
        if (limit := limits.address_space()) and limit < limits.NEEDED_BYTES:
            # Said beforehand, since LLVM ends the process when it runs out of memory.
            complain(f"`ulimit -v {limit // 1024}` may be too low: compiled code needs up to 1 GB", "warning")
    try:
        return _import_command(options.command).main(options)
    except (InputError, StorageError) as error:
        complain(error)
        return exit_status.BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted", "stopped")
        return exit_status.RESUMABLE
    except BrokenPipeError:  # the reader of our output, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return exit_status.RESUMABLE
    except Exception:
        if not (cause := limits.memory_shortage()):
            raise
        complain(cause)
        return exit_status.BAD_INPUT


def _import_command(name: str) -> ModuleType:
    """What is imported stays. Searching it for garbage would take a third of a short command's time."""
    gc.disable()
    try:
        return import_module(f"runner.cli.{name}")
    finally:
        gc.freeze()
        gc.enable()
