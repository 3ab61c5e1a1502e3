"""Progress: plain lines in a log, and on a terminal a live display below them."""

import time
from datetime import timedelta
from typing import TYPE_CHECKING

from runner.campaign.cases import CaseState
from runner.campaign.scheduler import Scheduler
from runner.console.terminal import terminal_width
from runner.console.wording import printable
from runner.results.tables import in_units, proof_of
from runner.storage.records import Run

if TYPE_CHECKING:
    from rich.live import Live

_LOG_SECONDS = 30.0
_LIVE_CASES = 12


class Progress:
    """A line for each case as it ends and each task that fails, and a count now and then."""

    def __init__(self, scheduler: Scheduler, total: int) -> None:
        self._scheduler, self._total = scheduler, total
        self._began = self._logged = time.monotonic()
        self._announced: set[int] = set()

    def say(self, line: str) -> None:
        print(printable(line), flush=True)

    def finished(self, run: Run) -> None:
        case = self._scheduler.cases[run.task.case]
        if run.status == "failed":
            self.say(
                f"{self._clock()} {case.spec.name} {run.task.method} seed {run.task.seed} failed: {run.error}"
            )
        ended = case.closed or not (case.queued or case.running or run.status == "interrupted")
        if ended and case.incumbent and run.task.case not in self._announced:
            self._announced.add(run.task.case)
            self.say(f"{self._clock()} {case.spec.name}: {_describe(case)}")

    def refresh(self) -> None:
        if time.monotonic() > self._logged + _LOG_SECONDS:
            self._logged = time.monotonic()
            self.say(f"{self._clock()} {self._count()}")

    def close(self) -> None:
        pass

    def _clock(self) -> str:
        return f"[{timedelta(seconds=int(time.monotonic() - self._began))}]"

    def _done(self) -> int:
        return max(0, self._total - self._scheduler.queued - len(self._scheduler.running))

    def _count(self) -> str:
        cases = self._scheduler.cases.values()
        return (
            f"{self._done():,} of {self._total:,} tasks done, {len(self._scheduler.running)} running; "
            f"{sum(case.proved for case in cases)} of {len(cases)} cases proved"
        )


class _LiveProgress(Progress):
    def __init__(self, scheduler: Scheduler, total: int, live: "Live") -> None:
        super().__init__(scheduler, total)
        self._live = live
        live.start()

    def close(self) -> None:
        self._live.stop()

    def say(self, line: str) -> None:
        self._live.console.print(printable(line))

    def refresh(self) -> None:
        from rich.console import Group
        from rich.progress_bar import ProgressBar
        from rich.table import Table

        running = Table(box=None, show_header=False)
        busy = [case for case in self._scheduler.cases.values() if case.running]
        for case in busy[:_LIVE_CASES]:
            running.add_row(printable(case.spec.name), f"{len(case.running)} running", _describe(case))
        heading = Table.grid(padding=(0, 1))
        heading.add_row(self._clock(), ProgressBar(self._total, self._done(), width=20), self._count())
        self._live.update(Group(heading, running), refresh=True)


def progress_display(scheduler: Scheduler, total: int) -> Progress:
    if (width := terminal_width()) is None:
        return Progress(scheduler, total)
    from rich.console import Console
    from rich.live import Live

    console = Console(force_terminal=True, width=width, markup=False, highlight=False, emoji=False)
    return _LiveProgress(scheduler, total, Live(console=console, auto_refresh=False, transient=True))


def _describe(case: CaseState) -> str:
    if not case.incumbent:
        return "no solution yet"
    if case.incumbent.value >= case.spec.unserved:
        return "proved infeasible" if case.proved else "no solution that serves every client"
    value = in_units(case.incumbent.value, case.spec)
    if proof := proof_of(case.incumbent.value, case.lower_bound, case.spec.property2):
        return f"{value}, optimal ({proof})"
    return f"{value}, lower bound {in_units(case.lower_bound, case.spec)}" if case.lower_bound else f"{value}"
