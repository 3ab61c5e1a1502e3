"""The exit statuses, and the one line that goes with a bad one."""

import sys

from runner.console.escapes import without_controls

DONE = 0
FAILED = 1
BAD_INPUT = 2
RESUMABLE = 75


def complain(message: object, kind: str = "error") -> None:
    sys.stdout.flush()
    print(without_controls(f"{kind}: {message}"), file=sys.stderr, flush=True)
