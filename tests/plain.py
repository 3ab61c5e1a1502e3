"""The problems' definitions in plain Python, brute force, and small random cases of every awkward kind."""

from itertools import combinations

import numpy as np
from hypothesis import strategies as st

from kernels.model import UNREACHABLE, Case, make_distances
from kernels.problems import PROBLEMS

KINDS = ("metric", "ties", "asymmetric", "rectangular", "zeros", "unreachable")


def client_costs(case, centers):
    between = case.distances.between.tolist()
    costs = []
    for row in case.distances.by_client.tolist():
        ways = sorted(row[j] for j in centers)
        if case.problem.name == "pcp":
            cost = ways[0]
        elif case.problem.name == "pscp":
            cost = ways[0] + ways[1]
        else:
            nearest = [j for j in centers if row[j] == ways[0]]
            cost = ways[0] + min(between[j][k] for j in nearest for k in centers if k != j)
        costs.append(min(cost, UNREACHABLE))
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


def random_case(problem, seed, max_sites=9, kind=None):
    """Any p from the least to every site; a third of the cases have fixed sites."""
    rng = np.random.default_rng(seed)
    sites = int(rng.integers(2, max_sites + 1))
    distances = random_distances(rng, kind or KINDS[rng.integers(len(KINDS))], sites)
    p = int(min(rng.integers(PROBLEMS[problem].least_p, sites + 1, 2)))
    fixed = rng.permutation(sites)[: rng.integers(1, p + 1) if rng.random() < 1 / 3 else 0]
    return Case(PROBLEMS[problem], distances, p, tuple(sorted(fixed.tolist())))


def random_centers(case, seed):
    """The fixed sites first."""
    order = np.random.default_rng(seed).permutation(case.distances.sites).tolist()
    return (*case.fixed, *(site for site in order if site not in case.fixed))[: case.p]


seeds = st.integers(0, 2**32 - 1)
