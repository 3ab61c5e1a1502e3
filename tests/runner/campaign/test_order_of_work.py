"""What a budget and `solve` give their workers to do, on a simulated clock."""

from collections import Counter
from dataclasses import replace

from benchmarks.recorded_tree import record
from benchmarks.replay import replay
from benchmarks.small_cases import knotty_case, optimum
from jobs.tasks import PROVER, Settings, Task, tasks_of
from runner.campaign.budget import BudgetScheduler
from runner.campaign.cases import CaseState
from runner.campaign.solving import SolveScheduler
from runner.storage.records import Run
from runner.tasks.messages import Found, Ready
from tests.runner.campaign.test_scheduler import BOUND, SPEC, finish, stops, worth


def scheduler_of(kind, ranks, *arguments, names="a", **settings):
    specs = [
        replace(SPEC, name=SPEC.name._replace(instance=name), settings=Settings(**settings)) for name in names
    ]
    cases = {spec.key: CaseState(spec, worth(10**6), BOUND) for spec in specs}
    scheduler = kind(cases, tasks_of(specs, [0]), lambda _, centers: worth(centers[0]), *arguments)
    for rank in ranks:
        scheduler.handle(rank, Ready("", ""))
    return scheduler


def seconds_of(scheduler, seconds):
    """Tasks run until they are stopped. Yields once a second, after the orders."""
    for now in range(seconds):
        for moment in (now, now, now + 0.6):  # A worker waits half a second for a subtree.
            for rank, status in stops(scheduler.orders(moment)):
                finish(scheduler, rank, status)
        scheduler.orders(moment)
        yield now


def test_a_budget_keeps_every_worker_busy_with_new_seeds_until_it_is_spent():
    scheduler = scheduler_of(BudgetScheduler, range(1, 6), {}, 30, names="ab", proof="exact")
    busy = [len(set(scheduler.running.values())) for _ in seconds_of(scheduler, 31)]
    assert sum(busy[:30]) > 0.9 * 5 * 30
    assert scheduler.done


def test_a_budget_goes_to_the_case_that_improves_and_starves_no_other():
    scheduler = scheduler_of(BudgetScheduler, [1], {}, 10**4, names="ab")
    spent = Counter()
    for now in seconds_of(scheduler, 2000):
        case = scheduler.cases[scheduler.running[1].case]
        spent[case.spec.name.instance] += 1
        if case.spec.name.instance == "b":
            scheduler.handle(1, Found(worth(10**5 - now)))
    assert 10 * spent["a"] > spent["b"] > 3 * spent["a"]


def test_a_resumed_budget_begins_with_the_case_that_has_had_least():
    def searched_first(seconds):
        keys = [
            replace(SPEC, name=SPEC.name._replace(instance=name), settings=Settings()).key for name in "ab"
        ]
        tasks = [Task(key, "weighted", 7) for key in keys]
        earlier = {
            task: Run(task, "stopped", 0, 0, 1, time=time) for task, time in zip(tasks, seconds, strict=True)
        }
        scheduler = scheduler_of(BudgetScheduler, [1], earlier, 100, names="ab")
        next(seconds_of(scheduler, 1))
        return keys.index(scheduler.running[1].case)

    assert (searched_first([10, 50]), searched_first([50, 10])) == (0, 1)


def test_the_workers_of_solve_all_search_if_the_prover_shares_nothing():
    scheduler = scheduler_of(SolveScheduler, range(6), 6, proof="exact", proof_time_limit=60)
    searching = [
        sum(task.method != PROVER for task in scheduler.running.values()) for _ in seconds_of(scheduler, 9)
    ]
    assert (searching[1], searching[-1]) == (4, 6)


def test_a_recorded_tree_is_shared_out_evenly_among_simulated_ranks():
    case = next(
        each for seed in range(99) if len(record(each := knotty_case("pcp", seed), optimum(each)).seconds) > 6
    )
    recording = record(case, optimum(case))
    assert sorted(sum(recording.children, [0])) == list(range(len(recording.seconds)))
    nodes = 2**11 - 1  # A full binary tree takes its place, as this one is too small to share.
    recording = replace(
        recording,
        seconds=[0.02] * nodes,
        shares=[2.0 ** (1 - (node + 1).bit_length()) for node in range(nodes)],
        children=[[2 * node + 1, 2 * node + 2] if node < nodes // 2 else [] for node in range(nodes)],
        pieces={nodes: [0.0]},
        set_up=0.01,
        take_over=0.01,
    )
    spec = replace(SPEC, settings=Settings(proof="exact"))
    seconds, master_seconds = replay(recording, spec, worth(2 * BOUND), workers=8, latency=0.001)
    ideal = 0.02 * nodes / 8
    assert ideal < seconds < 1.25 * ideal + master_seconds
