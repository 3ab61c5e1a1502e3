"""A proof task.

The prover needs a good incumbent, and there may be no other rank to find one. So it shares its time with a
search of its own, and a case that is easy to prove never waits for a search task's time limit.
"""

import math
import time
from collections.abc import Iterable, Sequence

from jobs.tasks import Settings
from kernels.certificates.certificate import Certificate
from kernels.checker import check
from kernels.model import Case, Solution
from kernels.model.objective import evaluate
from kernels.prover import prove
from kernels.search import new_search
from kernels.search.base import Improvement
from runner.storage.records import Status
from runner.tasks.channel import Channel, Outcome
from runner.tasks.searching import SLICE_SECONDS, checked_best, reached, run_slice

_PUBLISH_SECONDS = 1.0
"""Checking and storing a certificate takes time, so bounds that do not close the case are spaced out."""


def run_proof(
    case: Case, method: str, seed: int, settings: Settings, channel: Channel, search_share: float = 0.0
) -> Outcome:
    """`search_share` is the least share of the time that goes to the search."""
    return _Proving(case, method, seed, settings, channel, search_share).run()


class _Proving:
    """The prover's `Exchange`."""

    def __init__(
        self, case: Case, method: str, seed: int, settings: Settings, channel: Channel, search_share: float
    ) -> None:
        self._began = time.monotonic()
        self._case, self._settings, self._channel, self._search_share = case, settings, channel, search_share
        self._search = new_search(case, method, seed, settings.start, settings.k_max)
        self._searched_to_best = 0.0
        self._status: Status | None = None
        self._unpublished: Certificate | None = None
        self._next_publication = _PUBLISH_SECONDS
        self._take_trace(self._search.run(SLICE_SECONDS, max_iterations=0))

    def run(self) -> Outcome:
        while self._going_on() and self._search.elapsed < max(SLICE_SECONDS, 2 * self._searched_to_best):
            self._search_a_slice()
            if self._search.elapsed > (self._settings.proof_time_limit or math.inf) / 4:
                break
        if self._going_on():
            prove(self._case, self._channel.lower_bound or 0, self)
        if self._status != "stopped":
            self._publish()
        while self._going_on() and self._search_share:
            self._search_a_slice()
        status = reached(self.incumbent.value, self._channel.lower_bound, None) or self._status or "limit"
        return Outcome(status, self._best.value, self._time_to_best, self._elapsed(), self._search.iterations)

    @property
    def incumbent(self) -> Solution:
        return min(self._best, self._channel.incumbent or self._best)

    def poll(self) -> bool:
        if self._unpublished and self._is_due(self._unpublished):
            self._publish()
        while self._going_on() and self._search.elapsed < self._search_allowance():
            self._search_a_slice()
        return self._status is None

    def found(self, centers: Iterable[int]) -> None:
        solution = evaluate(self._case, centers)
        if solution.value < self.incumbent.value:
            self._search.offer(solution)
            self._keep(solution, [Improvement(self._elapsed(), self._search.iterations, solution.value)])

    def bounded(self, certificate: Certificate) -> None:
        self._unpublished = certificate
        if self._is_due(certificate):
            self._publish()

    def _elapsed(self) -> float:
        return time.monotonic() - self._began

    def _going_on(self) -> bool:
        if self._status is None:
            told = self._channel.poll()
            spent = self._elapsed() >= (self._settings.proof_time_limit or math.inf)
            own = reached(self._best.value, self._channel.lower_bound, self._settings.target)
            self._status = own or ("limit" if spent else told)
        return self._status is None

    def _search_allowance(self) -> float:
        """Up to half of the time while the search still improves, and ever less once it has stalled."""
        elapsed = self._elapsed()
        earned = max(math.sqrt(elapsed) / 3, 4 * self._searched_to_best)
        return max(self._search_share * elapsed, min(elapsed / 2, earned))

    def _search_a_slice(self) -> None:
        self._take_trace(run_slice(self._search, SLICE_SECONDS, None, self._settings.target, self._channel))

    def _take_trace(self, trace: Sequence[Improvement]) -> None:
        if trace:
            self._searched_to_best = trace[-1].time
            proving_time = self._elapsed() - self._search.elapsed
            on_task_clock = [step._replace(time=step.time + proving_time) for step in trace]
            self._keep(checked_best(self._search), on_task_clock)

    def _keep(self, solution: Solution, trace: Sequence[Improvement]) -> None:
        self._best, self._time_to_best = solution, trace[-1].time
        self._channel.improved(solution, trace)

    def _is_due(self, certificate: Certificate) -> bool:
        return certificate.lower_bound >= self.incumbent.value or self._elapsed() >= self._next_publication

    def _publish(self) -> None:
        certificate, self._unpublished, began = self._unpublished, None, self._elapsed()
        if certificate is None or certificate.lower_bound <= (self._channel.lower_bound or 0):
            return
        reached(self.incumbent.value, certificate.lower_bound, None)
        check(self._case, certificate)
        self._channel.bounded(certificate, began)
        self._next_publication = self._elapsed() + max(_PUBLISH_SECONDS, 10 * (self._elapsed() - began))
