"""The real command line with a prover that shares and stores at every step, so that small proofs are split.

If DIE_AFTER_PIECES is set, a worker is killed once it has stored that many pieces.
"""

import os
import signal
import sys
from itertools import count

from kernels import prover
from kernels.certificates.piece import Piece
from kernels.prover import schedule
from runner.cli import main
from runner.tasks.task_channel import TaskChannel

prover.SMALL = 0
schedule._POLL_SECONDS = schedule._PIECE_SECONDS = schedule._SECONDS_BEFORE_SHARING = 0.0
schedule.FIRST_ALLOWANCE = 1e9  # no bisection, which could end the proof without the shared tree
store, stored = TaskChannel.store, count(1)


def store_and_die(self: TaskChannel, piece: Piece) -> None:
    store(self, piece)
    if str(next(stored)) == os.environ.get("DIE_AFTER_PIECES"):
        os.kill(os.getpid(), signal.SIGKILL)


TaskChannel.store = store_and_die  # type: ignore[method-assign]
sys.exit(main())
