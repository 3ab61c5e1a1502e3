"""The exit statuses, and the one line that goes with a bad one."""

import sys

DONE = 0
FAILED = 1
BAD_INPUT = 2
RESUMABLE = 75


def complain(message: object, kind: str = "error") -> None:
    sys.stdout.flush()
    print(f"{kind}: {message}", file=sys.stderr, flush=True)
