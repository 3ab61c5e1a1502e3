"""The papers' `Move`, `Update` and filters, against the definitions."""

import numpy as np
import pytest
from hypothesis import given, settings

from kernels.model import UNREACHABLE, Case, make_distances
from kernels.problems import PROBLEMS
from kernels.problems.pncp.interchange_filters import lowers_cost
from kernels.search.vns.run import new_run, rebuild, swap
from tests import plain

every_problem = pytest.mark.parametrize(
    "problem", [name for name in PROBLEMS if "fast" in PROBLEMS[name].methods]
)


def state_at(case, centers):
    state = case.problem.interchange_moves().new_state(case)
    state.tables.sites[:] = [*centers, *(site for site in range(case.distances.sites) if site not in centers)]
    run = new_run(state.tables, 0)
    rebuild(run, state)
    return run, state


def random_swaps(problem, seed, swaps=3):
    """A case with its run and state: at first, and after each of some random swaps."""
    case = plain.random_case(problem, seed, 14)
    run, state = state_at(case, plain.random_centers(case, seed))
    yield case, run, state
    rng = np.random.default_rng(seed)
    for _ in range(swaps if len(case.fixed) < case.p < case.distances.sites else 0):
        position, slot = rng.integers([case.p, len(case.fixed)], [case.distances.sites, case.p])
        swap(run, state, position, slot)
        yield case, run, state


def swaps_by_site(case, state):
    """For each closed site, the centers after putting it in each free slot."""
    centers = state.tables.centers.tolist()
    for site in state.tables.sites[case.p :]:
        slots = range(len(case.fixed), case.p)
        yield site, {slot: [*centers[:slot], int(site), *centers[slot + 1 :]] for slot in slots}


@every_problem
@settings(max_examples=200)
@given(seed=plain.seeds)
def test_update_keeps_the_lists_the_value_and_the_critical_clients(problem, seed):
    for case, run, state in random_swaps(problem, seed, swaps=8):
        centers = state.tables.centers.tolist()
        costs = plain.client_costs(case, centers)
        critical = sorted(run.critical[: run.stage["critical_count"]])
        assert run.stage["value"] == max(costs)
        assert critical == [client for client, cost in enumerate(costs) if cost == max(costs)]
        assert np.array_equal(state.tables.entries, state_at(case, centers)[1].tables.entries)


@every_problem
@settings(max_examples=300)
@given(seed=plain.seeds)
def test_move_finds_the_best_deletion_below_any_bound(problem, seed):
    move = PROBLEMS[problem].interchange_moves().move
    for case, _, state in random_swaps(problem, seed):
        for site, results in swaps_by_site(case, state):
            values = {slot: plain.value(case, centers) for slot, centers in results.items()}
            least = min(values.values(), default=UNREACHABLE)
            for bound in (UNREACHABLE, min(least + 1, UNREACHABLE), least, least // 2):
                value, slot = move(state, site, bound)
                assert value == min(least, bound)
                assert value == bound or values[slot] == value


def reliefs(case, state):
    """Each client and closed site, and whether some swap that opens the site lowers the client's cost."""
    before = plain.client_costs(case, state.tables.centers.tolist())
    for site, results in swaps_by_site(case, state):
        after = [plain.client_costs(case, centers) for centers in results.values()]
        for client, cost in enumerate(before):
            yield client, site, any(costs[client] < cost for costs in after)


@every_problem
@settings(max_examples=200)
@given(seed=plain.seeds)
def test_property1_never_discards_a_swap_that_lowers_a_cost(problem, seed):
    may_relieve = PROBLEMS[problem].interchange_moves().may_relieve
    for case, _, state in random_swaps(problem, seed, swaps=1):
        for client, site, relieved in reliefs(case, state):
            assert may_relieve(state, client, site) or not relieved


@settings(max_examples=200)
@given(seed=plain.seeds)
def test_the_2021_filter_never_discards_one_either(seed):
    for case, _, state in random_swaps("pncp", seed, swaps=1):
        for client, site, relieved in reliefs(case, state):
            assert lowers_cost(state, client, site) or not relieved


@pytest.mark.parametrize(
    ("problem", "admits", "admitted"),
    [
        ("pcp", None, [1, 2]),
        ("pscp", None, [1, 2, 4]),
        ("pncp", None, [2, 4]),
        ("pncp", lowers_cost, [2, 4]),
    ],
)
def test_the_filters_discard_sites_that_cannot_help(problem, admits, admitted):
    places = np.array([0, -9, 4, 10, 12, 20, 21, 50])
    row = np.abs(places[:, None] - places)
    _, state = state_at(Case(PROBLEMS[problem], make_distances(row, row), 2), (3, 5))
    admits = admits or PROBLEMS[problem].interchange_moves().may_relieve
    assert [site for site in np.int32([1, 2, 4, 6, 7]) if admits(state, 0, site)] == admitted
