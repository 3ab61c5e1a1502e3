"""The real command line, with workers that send solutions as fast as the master takes them in.

Run under mpirun by `benchmarks.scale messages`.
"""

import sys
import time
from typing import Any

from jobs.tasks import Settings
from kernels.model import Case
from kernels.model.objective import evaluate
from runner.campaign.master import Master
from runner.cli import main
from runner.storage.records import NOTHING
from runner.tasks import worker
from runner.tasks.channel import Outcome
from runner.tasks.messages import Found

_MESSAGES = 50_000
_arrivals: list[float] = []


def flood(case: Case, method: str, seed: int, settings: Settings, channel: Any) -> Outcome:
    news = Found(evaluate(case, range(case.p)))
    for _ in range(_MESSAGES):
        channel._worker.link.send(news)
        channel.poll()
    return Outcome("limit", NOTHING, 0.0, 0.0, 0)


def counting_step(self: Master, inbox: Any, step: Any = Master.step) -> Any:
    _arrivals.extend(time.monotonic() for _, news in inbox if isinstance(news, Found))
    return step(self, inbox)


if __name__ == "__main__":
    worker.run_search = flood
    Master.step = counting_step  # type: ignore[method-assign]
    status = main()
    if _arrivals:
        print(f"{len(_arrivals) / (_arrivals[-1] - _arrivals[0]):,.0f} messages a second over MPI")
    sys.exit(status)
