"""The problems' definitions in plain Python, brute force, and small random cases of every awkward kind."""

from itertools import combinations
from math import inf

import numpy as np
from hypothesis import strategies as st

from kernels.model import UNREACHABLE, Case, make_distances
from kernels.problems import PROBLEMS, problem_named

KINDS = ("metric", "ties", "asymmetric", "rectangular", "zeros", "unreachable")


VARIANTS = (
    *PROBLEMS,
    "closest(alpha=3)",
    "neighbour(alpha=1)",
    "neighbour(alpha=3,count_centers=true)",
    "pncp(backups=2)",
    "pncp(backups=4)",
)


def trip(row, between, untried, legs):
    """The shortest way by `legs` legs, each to a nearest untried center."""
    if not legs:
        return 0
    leg = min(row[j] for j in untried)
    return leg + min(trip(between[j], between, untried - {j}, legs - 1) for j in untried if row[j] == leg)


def client_costs(case, centers):
    def lengths(matrix):
        return [[inf if d >= UNREACHABLE else d for d in row] for row in matrix.tolist()]

    problem, distances = case.problem, case.distances
    between, costs = lengths(distances.between), []
    for client, row in enumerate(lengths(distances.by_client)):
        nearest = sorted(row[j] for j in centers)
        if problem.family == "pncp":
            cost = trip(row, between, set(centers), problem.backups + 1)
        elif problem.family == "neighbour":
            is_center = case.own_site is not None and case.own_site[client] in centers
            cost = 0 if is_center and not problem.count_centers else nearest[problem.alpha - 1]
        else:
            cost = sum(nearest[: {"pcp": 1, "pscp": 2}.get(problem.family) or problem.alpha])
        weight = 1 if case.weights is None else int(case.weights[client])
        costs.append(min(weight * cost, case.unserved) if weight else 0)
    return costs


def value(case, centers):
    return max(client_costs(case, centers))


def choices(case):
    free = [site for site in range(case.distances.sites) if site not in case.fixed]
    return [case.fixed + rest for rest in combinations(free, case.p - len(case.fixed))]


def optimum(case):
    return min(value(case, centers) for centers in choices(case))


def random_distances(rng, kind, sites):
    if kind == "metric":
        points = rng.integers(0, 30, (sites, 2))
        matrix = np.abs(points[:, None] - points).sum(axis=2)
    elif kind == "ties":
        matrix = np.triu(rng.integers(1, 5, (sites, sites)), 1)
        matrix += matrix.T
    elif kind == "asymmetric":
        matrix = rng.integers(1, 20, (sites, sites))
        np.fill_diagonal(matrix, 0)
    elif kind == "zeros":
        matrix = rng.integers(0, 3, (sites, sites)) * rng.integers(0, 5, (sites, sites))
    else:
        top = rng.choice([4, 12, 1000])
        matrix = rng.integers(0, top, (rng.integers(1, 2 * sites + 1), sites))
        between = rng.integers(0, top, (sites, sites))
        if kind == "unreachable":
            matrix[rng.random(matrix.shape) < 0.3] = UNREACHABLE
            between[rng.random(between.shape) < 0.3] = UNREACHABLE
        return make_distances(matrix, between)
    return make_distances(matrix, matrix)


def random_case(problem, seed, max_sites=9, kind=None, with_weights=False):
    """Any p from the least to every site; a third of the cases have fixed sites."""
    rng = np.random.default_rng(seed)
    problem = problem_named(problem)
    sites = int(rng.integers(max(2, problem.least_p), max_sites + 1))
    distances = random_distances(rng, kind or KINDS[rng.integers(len(KINDS))], sites)
    p = int(min(rng.integers(problem.least_p, sites + 1, 2)))
    fixed = rng.permutation(sites)[: rng.integers(1, p + 1) if rng.random() < 1 / 3 else 0]
    weights = (
        rng.choice([0, 1, 2, 3, 7], distances.clients) * rng.choice([1, 10**8]) if with_weights else None
    )
    return Case(problem, distances, p, tuple(sorted(fixed.tolist())), weights, own_sites(rng, distances))


def own_sites(rng, distances):
    """Each client is the site of its number if the two are the same places; otherwise some are some site."""
    if distances.between is distances.by_client:
        return np.arange(distances.clients, dtype=np.int32)
    return np.int32(
        rng.permutation([*range(distances.sites), *[-1] * distances.clients])[: distances.clients]
    )


def random_centers(case, seed):
    """The fixed sites first."""
    order = np.random.default_rng(seed).permutation(case.distances.sites).tolist()
    return (*case.fixed, *(site for site in order if site not in case.fixed))[: case.p]


seeds = st.integers(0, 2**32 - 1)
