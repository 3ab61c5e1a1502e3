"""Running one request in this process, and keeping what it finds in memory."""

import time
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from jobs.plan import published_for
from kernels.model import UNREACHABLE, Solution
from kernels.model.objective import property2_bound
from kernels.search.base import Improvement
from runner.api.request import Request
from runner.api.result import Result, evaluation_of
from runner.results.tables import in_units, proof_of, relative_gap
from runner.storage.records import Status
from runner.system.signals import Signals
from runner.tasks.channel import Outcome
from runner.tasks.searching import reached, run_search
from runner.tasks.warming import warm_up

if TYPE_CHECKING:
    from kernels.certificates.certificate import Certificate

_SEARCH_SHARE = 0.5
"""No other process searches, so the prover leaves the search half of the time."""


class Session:
    """The `Channel` of a task that is alone. Making one compiles the kernels that it needs."""

    def __init__(
        self, request: Request, signals: Signals, watch: Callable[["Session"], None] | None = None
    ) -> None:
        case = request.case
        self.request = request
        self.property2 = (
            None if request.settings.proof == "none" else property2_bound(case.problem, case.distances)
        )
        self.incumbent: Solution | None = None
        """Always None: nobody else has a solution to share."""
        self.lower_bound = self.property2
        self.best: Solution | None = None
        self.trace: list[Improvement] = []
        self.certified: tuple[Certificate, float] | None = None
        """The proof of `lower_bound`, and the seconds that it took."""
        self._signals, self._watch = signals, watch
        for variant in request.variants:
            warm_up(variant)

    def run(self) -> Result:
        self.started = time.time()
        try:
            self.outcome = self._work()
        except KeyboardInterrupt:  # a second Ctrl-C, which does not wait for the next poll
            if not (self.best and self.trace):
                raise
            last = self.trace[-1]
            status = reached(self.best.value, self.lower_bound, None) or "interrupted"
            self.outcome = Outcome(
                status, self.best.value, last.time, time.time() - self.started, last.iteration
            )
        return self._result()

    def poll(self) -> Status | None:
        if self._watch:
            self._watch(self)
        return "interrupted" if self._signals.received else None

    def improved(self, solution: Solution, trace: Sequence[Improvement]) -> None:
        self.best = solution
        self.trace += trace

    def bounded(self, certificate: "Certificate", seconds: float) -> None:
        self.certified, self.lower_bound = (certificate, seconds), certificate.lower_bound

    def _work(self) -> Outcome:
        _, case, method, seed, settings = self.request
        if settings.proof != "exact":
            return run_search(case, method, seed, settings, self)
        from runner.tasks.proving import run_proof

        return run_proof(case, method, seed, settings, self, _SEARCH_SHARE)

    def _result(self) -> Result:
        assert self.best
        (instance, case, method, seed, _), outcome = self.request, self.outcome
        feasible = self.best.value < UNREACHABLE
        evaluation = evaluation_of(instance, case, self.best.centers if feasible else ())
        lower_bound = in_units(self.lower_bound, instance.decimals)
        unserved = "infeasible" if outcome.status == "optimal" else outcome.status
        return Result(
            **vars(evaluation),
            lower_bound=lower_bound,
            gap=relative_gap(evaluation.value, lower_bound) if feasible else None,
            proof=proof_of(self.best.value, self.lower_bound, self.property2) if feasible else None,
            status=outcome.status if feasible else unserved,
            fixed=[instance.site_ids[site] for site in case.fixed],
            published=in_units(published_for(instance, case), instance.decimals),
            method=method,
            seed=seed,
            time_to_best=round(outcome.time_to_best, 6),
            time=round(outcome.time, 6),
            iterations=outcome.iterations,
        )
