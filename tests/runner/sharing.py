"""The real command line with a scripted search, for a test in which two ranks must meet.

Rank 1 finds a solution only once rank 2 is in the middle of its task, and rank 2 waits to be given it.
"""

import sys
import time
from pathlib import Path

from kernels.model.objective import evaluate
from kernels.search.base import Improvement
from runner.cli import main
from runner.storage.records import NOTHING
from runner.system.launcher import detect_launch
from runner.tasks import worker
from runner.tasks.channel import Outcome

WAITING = Path(sys.argv[1]).with_name("waiting")


def scripted_search(case, method, seed, settings, channel):
    solution = evaluate(case, range(case.p))
    if detect_launch().rank == 1:
        while not WAITING.exists():
            time.sleep(0.01)
        channel.improved(solution, [Improvement(0.0, 0, solution.value)])
        return Outcome("limit", solution.value, 0.0, 0.0, 0)
    assert channel.incumbent is None
    WAITING.touch()
    while channel.incumbent != solution:
        time.sleep(0.01)
        channel.poll()
    print("rank 2 was given the solution of rank 1")
    return Outcome("limit", NOTHING, 0.0, 0.0, 0)


worker.run_search = scripted_search
sys.exit(main())
