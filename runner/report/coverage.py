"""Who is served by which center, as arrays: a solution may have a million clients."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from jobs.instances.cases import own_sites
from jobs.instances.instance import Instance
from kernels.model import Case, Problem
from kernels.model.case import unserved_cost
from kernels.model.objective import Assignment, assign
from kernels.problems import problem_named
from runner.api.result import Evaluation

Indices = NDArray[np.intp]


class Coverage:
    """Costs are fixed-point. What is "per center" is in the order of `sites`."""

    def __init__(self, instance: Instance, solution: Evaluation) -> None:
        self.instance, self.problem = instance, problem_named(solution.problem)
        self.sites = np.sort([instance.site_index(center) for center in solution.centers])
        self.assignment = self._assign(self.problem)
        self.group = self.sites.searchsorted(self.assignment.first)
        """Per client, the position of its first center in `sites`."""
        self.loads = np.bincount(self.group[self.assignment.first >= 0], minlength=len(self.sites))
        self.worst = self._worst_per_center(self.assignment)

    def worst_clients(self, most: int) -> Indices:
        """The highest costs first, and equal ones in the input's order."""
        costs = self.assignment.cost
        high = np.flatnonzero(costs >= np.partition(costs, -min(most, len(costs)))[-min(most, len(costs))])
        return high[np.argsort(-costs[high], kind="stable")[:most]]

    def cost(self, client: int) -> float:
        return self._in_units(self.assignment.cost[client], self.problem)

    @cached_property
    def farthest(self) -> float:
        """The largest cost of going to the nearest center: the value of these centers in `pcp`."""
        return self._in_units(self._assign(plain := problem_named("pcp")).cost.max(), plain)

    def relied_on(self, client: int) -> list[int]:
        return [site for site in self.assignment.centers[client].tolist() if site >= 0]

    @cached_property
    def backups(self) -> dict[int, int]:
        """For a center's site, the site that most of its clients have as their backup."""
        first, backup, sites = self.assignment.first, self.assignment.backup, len(self.instance.site_ids)
        pairs, counts = np.unique((first.astype(np.int64) * sites + backup)[backup >= 0], return_counts=True)
        return dict(divmod(pair, sites) for pair in pairs[counts.argsort(kind="stable")].tolist())

    @cached_property
    def failures(self) -> dict[int, tuple[int, float, float]]:
        """For a center's site: its client that travels farthest if it fails, how far, and how far before.

        In `pncp` the client goes on from the failed center. Otherwise it goes straight to its second nearest.
        """
        if len(self.sites) < 2:
            return {}
        goes_on = self.problem.needs_site_distances
        pair = problem_named("pncp" if goes_on else "pscp")
        both, before = self._assign(pair), self._assign(problem_named("pcp")).cost
        after = (
            both.cost
            if goes_on
            else np.where(both.cost >= self._case(pair).unserved, both.cost, both.cost - before)
        )
        worst = self._worst_per_center(Assignment(both.centers, after))
        return {
            site: (client, self._in_units(after[client], pair), self._in_units(before[client], pair))
            for site, client in zip(self.sites.tolist(), worst.tolist(), strict=True)
            if client >= 0
        }

    def _assign(self, problem: Problem) -> Assignment:
        if problem == self.problem and hasattr(self, "assignment"):
            return self.assignment
        return assign(self._case(problem), self.sites)

    def _case(self, problem: Problem) -> Case:
        instance = self.instance
        return Case(
            problem, instance.distances, len(self.sites), (), instance.weights, own_sites(instance, problem)
        )

    def _in_units(self, cost: int, problem: Problem) -> float:
        unserved = unserved_cost(problem, self.instance.weights is not None)
        return self.instance.cost_to_units(cost) if cost < unserved else np.inf

    def _worst_per_center(self, assignment: Assignment) -> Indices:
        """The first of its clients with the highest cost, or -1 if it has none."""
        clients = np.flatnonzero(assignment.first >= 0)
        group, costs = self.sites.searchsorted(assignment.first[clients]), assignment.cost[clients]
        highest, worst = np.zeros(len(self.sites), np.int64), np.full(len(self.sites), -1)
        np.maximum.at(highest, group, costs)
        at_highest = costs == highest[group]
        groups, firsts = np.unique(group[at_highest], return_index=True)
        worst[groups] = clients[at_highest][firsts]
        return worst
