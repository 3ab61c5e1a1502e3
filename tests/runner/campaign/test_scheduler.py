"""The master's decisions, with no workers and no clock."""

from dataclasses import replace

import pytest

from jobs.instances.source import RegularGraph
from jobs.tasks import PROVER, CaseName, CaseSpec, Settings, tasks_of
from kernels.model import Solution
from runner.campaign.cases import CaseState
from runner.campaign.scheduler import FIRST_SLICE_SECONDS, Scheduler
from runner.storage.records import Run
from runner.tasks.messages import Assign, Bounded, Finished, Found, Ready, Stop, Update

BOUND = 10
SPEC = CaseSpec(
    CaseName("a", 9, 1, "pcp"), RegularGraph(9, 2, 0), "", 0, (), Settings(), BOUND, None, ("weighted",)
)


def worth(value):
    """In these tests a solution is worth the number of its center."""
    return Solution(value, (value,))


def started(workers, names="a", seeds=4, **settings):
    specs = [
        replace(SPEC, name=SPEC.name._replace(instance=name), settings=Settings(**settings)) for name in names
    ]
    cases = {spec.key: CaseState(spec, None, BOUND) for spec in specs}
    scheduler = Scheduler(cases, tasks_of(specs, list(range(seeds))), lambda _, centers: worth(centers[0]))
    for rank in range(1, workers + 1):
        scheduler.handle(rank, Ready("", ""))
    assert [type(order) for _, order in scheduler.orders(0)] == [Assign] * workers
    return scheduler


def finish(scheduler, rank, status):
    scheduler.handle(rank, Finished(Run(scheduler.running[rank], status, 0, 0)))


def stops(orders):
    return [(rank, order.status) for rank, order in orders if isinstance(order, Stop)]


def test_many_improvements_are_announced_once_and_only_to_their_case():
    scheduler = started(3, names="ab")
    for value in (30, 20, 25):
        scheduler.handle(1, Found(worth(value)))
    assert scheduler.orders(0) == [(1, Update(worth(20), BOUND)), (3, Update(worth(20), BOUND))]


@pytest.mark.parametrize(("sharing", "given"), [("incumbent", worth(20)), ("proof", None), ("none", None)])
def test_only_incumbent_sharing_passes_solutions_on(sharing, given):
    scheduler = started(2, sharing=sharing)
    scheduler.handle(1, Found(worth(20)))
    finish(scheduler, 1, "limit")
    assert {order.incumbent for _, order in scheduler.orders(0)} == {given}


@pytest.mark.parametrize("sharing", ["incumbent", "proof"])
@pytest.mark.parametrize(("value", "target"), [(BOUND, None), (14, 15)])
def test_a_proof_or_the_target_stops_the_running_tasks_and_skips_the_queued(sharing, value, target):
    scheduler = started(2, sharing=sharing, target=target)
    scheduler.handle(1, Found(worth(value)))
    assert stops(scheduler.orders(0)) == [(1, "stopped"), (2, "stopped")]
    assert [run.task.seed for run in scheduler.records] == [2, 3]
    finish(scheduler, 1, "optimal")
    assert not scheduler.done
    finish(scheduler, 2, "stopped")
    assert scheduler.done


def test_independent_searches_hear_nothing_even_of_a_proof():
    scheduler = started(2, sharing="none", proof="exact")
    scheduler.handle(2, Found(worth(15)))
    scheduler.handle(1, Bounded(15))
    assert scheduler.orders(0) == [(1, Update(worth(15), 15))]
    finish(scheduler, 1, "optimal")
    ((_, order),) = scheduler.orders(0)
    assert (order.incumbent, order.lower_bound, scheduler.records) == (None, BOUND, [])


def test_a_rising_bound_closes_the_case():
    scheduler = started(2, proof="exact")
    scheduler.handle(2, Found(worth(15)))
    scheduler.handle(1, Bounded(14))
    assert not stops(scheduler.orders(0))
    scheduler.handle(1, Bounded(15))
    assert len(stops(scheduler.orders(0))) == 2


def test_a_false_claim_is_not_believed():
    scheduler = started(2)
    scheduler.handle(1, Found(Solution(BOUND, (99,))))
    assert (scheduler.orders(0), scheduler.records) == ([], [])
    assert "not worth its value" in scheduler.faults[0]


def test_a_value_below_the_bound_proves_nothing():
    scheduler = started(2)
    scheduler.handle(1, Found(worth(BOUND - 1)))
    assert not stops(scheduler.orders(0))
    assert "contradicts" in scheduler.faults[0]


def test_a_slow_prover_makes_way_for_a_new_one_and_comes_back_before_the_searches():
    scheduler = started(1, names="ab", proof="exact")
    slow = scheduler.running[1]
    assert scheduler.orders(FIRST_SLICE_SECONDS - 1) == []
    assert stops(scheduler.orders(FIRST_SLICE_SECONDS)) == [(1, "interrupted")]
    finish(scheduler, 1, "interrupted")
    scheduler.orders(FIRST_SLICE_SECONDS)
    assert scheduler.running[1] != slow
    assert scheduler.running[1].method == PROVER
    assert scheduler.orders(1000) == []
    finish(scheduler, 1, "limit")
    scheduler.orders(1000)
    assert scheduler.running[1] == slow


def test_stopping_interrupts_all_and_starts_nothing():
    scheduler = started(2)
    scheduler.stop()
    finish(scheduler, 1, "interrupted")
    finish(scheduler, 2, "limit")
    assert scheduler.orders(0) == [(1, Stop("interrupted")), (2, Stop("interrupted"))]
    assert scheduler.done
    assert scheduler.queued == 2
