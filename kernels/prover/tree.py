"""Branch and cut for one question: do some p sites serve every client within a radius?"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from kernels.model import Case, Solution
from kernels.objective import evaluate
from kernels.prover.branching import Branching
from kernels.prover.certificate import LEAF, Certificate, Integers
from kernels.prover.point import TOLERANCE, Floats
from kernels.prover.relaxation import Optimum, Relaxation
from kernels.prover.separator import Row, Separator
from kernels.prover.transcript import Transcript
from kernels.prover.weighing import FREE, Choices, narrowed

_ROWS_PER_ROUND = 40
_MAX_WEIGHT = 2**16 - 1
T = {"root": 1e-3, "margin": 0.05, "patience": 8, "rounds": 3}


class _Node(NamedTuple):
    choices: Choices
    depth: int
    origin: tuple[int, int, float, float] | None


class _Deduction(NamedTuple):
    """A weighted sum of rows, and the choices that it leaves: None if it rules out all."""

    rows: list[Row]
    weights: Integers
    choices: Choices | None


class Tree:
    """The search at one radius. When `steps` is exhausted, `outcome` is a solution or a certificate."""

    def __init__(self, case: Case, radius: int) -> None:
        self.radius = radius
        self.outcome: Solution | Certificate | None = None
        self.nodes = 0
        self.progress = 0.0
        """The share of the tree that is closed, counting each branch as a half."""
        self._case = case
        self._separator = Separator(case, radius)
        self._relaxation = Relaxation(case.distances.sites, case.p)
        self._branching = Branching(self._relaxation, case.distances.sites, case.p)
        self._transcript = Transcript()

    def steps(self) -> Iterator[None]:
        """Do the work, pausing every few milliseconds."""
        choices = np.full(self._case.distances.sites, FREE, np.int8)
        choices[list(self._case.fixed)] = 1
        stack = [_Node(choices, 0, None)]
        while stack and self.outcome is None:
            stack += yield from self._visit(stack.pop())
            self.nodes += 1
            yield
        if self.outcome is None:
            self.outcome = self._transcript.certificate(self.radius + 1)

    def _visit(self, node: _Node) -> Generator[None, None, list[_Node]]:
        """Close a node or split it. Returns its children, the first one last."""
        sites = len(node.choices)
        counted = narrowed(node.choices, self._case.p, np.zeros(sites, np.int64), 0)
        if counted is None:
            return self._close(node, [], np.ones(0, np.int64))
        if FREE not in counted:
            rows = yield from self._separator.violated(counted.astype(float), 0.5, 1)
            if not rows:
                self.outcome = evaluate(self._case, np.flatnonzero(counted))
            return self._close(node, rows, np.ones(len(rows), np.int64))
        optimum, deduction = yield from self._bound(node)
        if node.origin:
            self._branching.learn(*node.origin, optimum.value)
        if deduction.choices is None or self.outcome is not None:
            return self._close(node, deduction.rows, deduction.weights)
        site, first = yield from self._branching.choose(optimum, deduction.choices)
        self._transcript.add_node(2 * site + first, deduction.rows, deduction.weights)
        children = []
        for value in (1 - first, first):
            choices = deduction.choices.copy()
            choices[site] = value
            children.append(_Node(choices, node.depth + 1, (site, value, optimum.x[site], optimum.value)))
        return children

    def _bound(self, node: _Node) -> Generator[None, None, tuple[Optimum, _Deduction]]:
        """Solve the node's relaxation, adding rows while that pays."""
        relaxation, p, rounds = self._relaxation, self._case.p, 0
        relaxation.restrict(node.choices)
        while True:
            optimum = yield from relaxation.solve()
            if optimum.value > p + TOLERANCE:
                break
            rounds += 1
            whole = np.abs(optimum.x - optimum.x.round()).max() < TOLERANCE
            if node.depth and rounds > T["rounds"] and not whole:
                break
            margin = T["margin"] if node.depth else T["root"]
            rows = yield from self._separator.violated(optimum.x, margin, _ROWS_PER_ROUND)
            if not rows:
                if whole:
                    yield from self._complete(optimum.x.round())
                break
            relaxation.drop_idle(int(T["patience"]))
            relaxation.add(rows)
        return optimum, self._deduce(node.choices, optimum.duals)

    def _deduce(self, choices: Choices, duals: Floats) -> _Deduction:
        """Round the duals to integer weights, and work out exactly what follows from them."""
        relaxation = self._relaxation
        duals = np.nan_to_num(duals).clip(0)
        weights = np.rint(duals * (_MAX_WEIGHT / max(duals.max(initial=0), TOLERANCE))).astype(np.int64)
        used = np.flatnonzero(weights)
        weights = weights[used]
        left, right = weights @ relaxation.left[used], int(weights @ relaxation.right[used])
        rows = [relaxation.rows[index] for index in used]
        return _Deduction(rows, weights, narrowed(choices, self._case.p, left, right))

    def _close(self, node: _Node, rows: list[Row], weights: Integers) -> list[_Node]:
        self._transcript.add_node(LEAF, rows, weights)
        self.progress += 0.5**node.depth
        return []

    def _complete(self, x: Floats) -> Generator[None, None, None]:
        """Add sites to a choice that serves everyone, until there are p. A new center can raise a cost."""
        for site in np.flatnonzero(x == 0):
            if x.sum() >= self._case.p:
                break
            x[site] = 1
            x[site] = (yield from self._separator.shortfalls(x)).max() < 0.5
        if x.sum() == self._case.p:
            self.outcome = evaluate(self._case, np.flatnonzero(x))
        else:
            self._relaxation.insist_on_p()
