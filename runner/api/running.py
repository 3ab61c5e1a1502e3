"""Running a plan of `solve` on this machine, and making a `Result` of each case."""

import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import TypeAlias

from jobs.plan import Plan
from jobs.tasks import PROVER
from runner.api.compiling import compile_all
from runner.api.result import Progress, Result, evaluation_of
from runner.campaign.cases import CaseState
from runner.campaign.engine import Store, run_attempt
from runner.campaign.solving import SolveScheduler
from runner.results.tables import in_units, proof_of, relative_gap
from runner.storage.records import NOTHING, Run
from runner.system.signals import Signals
from runner.tasks.searching import reached
from runner.transport.local import LocalTransport

Callback: TypeAlias = Callable[[Progress], bool | None]


class Solver:
    """The engine's `Observer` for `solve`. Making one compiles the kernels that the plan needs."""

    def __init__(self, plan: Plan, store: Store, workers: int, callback: Callback | None) -> None:
        self._plan, self._store, self._callback = plan, store, callback
        # Runs that share their solutions depend on the clock, which an iteration budget rules out.
        self._workers = workers if plan.cases[0].settings.max_iterations is None else 1
        self._scheduler = SolveScheduler(store.cases, store.pending, plan.evaluate, self._workers)
        self._runs: dict[int, list[Run]] = defaultdict(list)
        self._failure: str | None = None
        compile_all(self._scheduler.variants(), workers)

    def run(self, signals: Signals) -> list[Result]:
        """A case that was interrupted before it began has no result."""
        transport = LocalTransport(signals, self._plan.instances, self._workers)
        self.storage_error = None
        with suppress(KeyboardInterrupt):  # a second Ctrl-C, which does not wait for the next poll
            master = run_attempt(self._scheduler, self._store, transport, self, signals)
            self.storage_error = master.storage_error
        if self._failure:
            raise RuntimeError(self._failure)
        if not (results := [self._result(case) for case in self._store.cases.values() if case.incumbent]):
            raise self.storage_error or KeyboardInterrupt
        return results

    def say(self, line: str) -> None:
        self._failure = line

    def finished(self, run: Run) -> None:
        self._runs[run.task.case].append(run)
        self._failure = self._failure or run.error
        if self._failure:
            self._scheduler.stop()
        self._report(self._store.cases[run.task.case])

    def refresh(self) -> None:
        if self._scheduler.current:
            self._report(self._scheduler.current)

    def close(self) -> None:
        pass

    def _report(self, case: CaseState) -> None:
        if self._callback and case.incumbent and not self._scheduler.stopping:
            value, bound = (in_units(v, case.spec) for v in (case.incumbent.value, case.lower_bound))
            assert value is not None
            seconds = time.monotonic() - self._scheduler.began
            if self._callback(Progress(case.spec.name.p, value, bound, relative_gap(value, bound), seconds)):
                self._scheduler.stop()

    def _result(self, state: CaseState) -> Result:
        spec, best, seed = state.spec, state.incumbent, self._plan.seeds[0]
        assert best
        instance, feasible = self._plan.instances[spec.digest], best.value < spec.unserved
        now = [run for run in self._runs[spec.key] if run.status != "skipped"]
        runs = now or [run for run in self._store.runs.values() if run.task.case == spec.key]
        searches = [run for run in runs if run.task.method != PROVER]
        lead = next((run for run in searches if run.task.seed == seed), None)
        began = lead.started if lead else 0.0
        found = [max(0, run.started - began) + run.time_to_best for run in runs if run.value == best.value]
        ended = "limit" if lead and lead.status == "limit" else "interrupted"
        status: str = reached(best.value, state.lower_bound, spec.settings.target) or ended
        evaluation = evaluation_of(instance, self._plan.case(spec), best.centers if feasible else ())
        lower_bound, seconds = in_units(state.lower_bound, spec), lead.time if lead else 0.0
        return Result(
            **vars(evaluation),
            lower_bound=lower_bound,
            gap=relative_gap(evaluation.value, lower_bound) if feasible else None,
            proof=proof_of(best.value, state.lower_bound, spec.property2) if feasible else None,
            status="infeasible" if status == "optimal" and not feasible else status,
            fixed=[instance.site_ids[site] for site in spec.fixed],
            published=in_units(spec.published, spec),
            method=spec.methods[0],
            seed=seed,
            time_to_best=round(min([*found, seconds]) if found else 0.0, 6),
            time=round(seconds, 6),
            iterations=sum(run.iterations for run in searches if run.value != NOTHING),
        )
