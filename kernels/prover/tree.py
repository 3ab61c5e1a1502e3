"""Branch and cut for one question: do some p sites serve every client within a radius?"""

from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from kernels.certificates.certificate import ASSUMED, LEAF, NO_TRIGGER, Certificate
from kernels.model import Case, Solution
from kernels.model.objective import evaluate
from kernels.prover.branching import Branching, Split
from kernels.prover.cutting import Cutter
from kernels.prover.lp import FREE, Choices, Optimum, exceeds
from kernels.prover.separator import Row, Separator
from kernels.prover.transcript import Transcript
from kernels.prover.weighing import Deduction, deduce, from_rows


class _Node(NamedTuple):
    choices: Choices
    grouped: NDArray[np.bool_]
    """Marks the sites of the groups that are assumed to have a center."""
    depth: int = 0
    origin: tuple[Split, int] | None = None
    """The parent's split, and this node's side of it."""
    assumption: Row | None = None
    basis: Any = None


class Tree:
    """The search at one radius.

    When `steps` is exhausted, `outcome` is a solution, a certificate, or None if the proof outgrew its room.
    """

    def __init__(self, case: Case, radius: int) -> None:
        self.radius = radius
        self.outcome: Solution | Certificate | None = None
        self.nodes = 0
        self.progress = 0.0
        """The share of the tree that is closed, counting each branch as a half."""
        self._case = case
        self._separator = Separator(case, radius)
        self._cutter = Cutter(case, self._separator)
        self._branching = Branching(case.distances.sites, case.p)
        self._transcript = Transcript()

    def steps(self) -> Iterator[None]:
        """Do the work, pausing every few milliseconds."""
        choices = np.full(self._case.distances.sites, FREE, np.int8)
        choices[list(self._case.fixed)] = 1
        stack = [_Node(choices, np.zeros(len(choices), bool))]
        while stack:
            stack += yield from self._visit(stack.pop())
            self.nodes += 1
            is_full = self._transcript.is_full or self._cutter.relaxation.is_full
            if self.outcome is not None or (stack and is_full):
                return
            yield
        self.outcome = self._transcript.certificate(self.radius + 1)

    def _visit(self, node: _Node) -> Generator[None, None, list[_Node]]:
        """Close a node or split it. Returns its children, the first one last."""
        p, relaxation = self._case.p, self._cutter.relaxation
        yield from relaxation.start(node.choices, node.basis, node.assumption)
        counted = from_rows(node.choices, p, [])
        if counted.choices is None:
            return self._close(node, counted)
        if FREE not in counted.choices:
            return (yield from self._settle(node, counted.choices))
        optimum = yield from self._cutter.bound(is_root=node.depth == 0)
        deduction = deduce(node.choices, p, relaxation, optimum)
        if deduction.choices is not None and exceeds(optimum.value, p):  # the duals do not bear the value out
            relaxation.start_afresh(node.choices)
            optimum = yield from self._cutter.bound(is_root=node.depth == 0)
            deduction = deduce(node.choices, p, relaxation, optimum)
        if self._cutter.centers is not None:
            self.outcome = evaluate(self._case, self._cutter.centers)
            return []
        if node.origin:
            self._branching.learn(*node.origin, optimum.value)
        if deduction.choices is None:
            return self._close(node, deduction)
        if np.count_nonzero(deduction.choices != node.choices) < np.count_nonzero(node.choices == FREE) / 3:
            deduction = counted  # too little gain for the room that it takes in the proof
        return (yield from self._split(node, optimum, deduction))

    def _settle(self, node: _Node, centers: Choices) -> Generator[None, None, list[_Node]]:
        """Deal with a node that holds a single solution. This does not rely on the relaxation."""
        rows = yield from self._separator.violated(centers.astype(float), 0.5, 1)
        if not rows:
            self.outcome = evaluate(self._case, np.flatnonzero(centers))
            return []
        return self._close(node, from_rows(node.choices, self._case.p, rows))

    def _close(self, node: _Node, deduction: Deduction) -> list[_Node]:
        assert deduction.choices is None
        self._transcript.add_node(LEAF, deduction)
        self.progress += 0.5**node.depth
        return []

    def _split(
        self, node: _Node, optimum: Optimum, deduction: Deduction
    ) -> Generator[None, None, list[_Node]]:
        choices = deduction.choices
        assert choices is not None
        if node.depth == 0:
            yield from self._cutter.leave_highs(choices)
            optimum = yield from self._cutter.relaxation.solve()
        relaxation = self._cutter.relaxation
        if exceeds(optimum.value, self._case.p):  # a solve that was cut short leaves no basis to go on from
            relaxation.start_afresh(choices)
        yield from relaxation.start(choices, None)
        split, first = yield from self._branching.choose(relaxation, optimum, choices, node.grouped)

        closed, opened = (
            _Node(choices.copy(), node.grouped, node.depth + 1, (split, value)) for value in (0, 1)
        )
        closed.choices[split.group] = 0
        if len(split.group) == 1:
            opened.choices[split.leader], subject = 1, split.leader
        else:
            assumption = Row(ASSUMED, NO_TRIGGER, np.zeros(len(choices), np.int8), 2)
            assumption.left[split.group] = 2
            opened = opened._replace(assumption=assumption, grouped=node.grouped | (assumption.left > 0))
            subject = len(choices) + self._transcript.number(assumption)
        self._transcript.add_node(2 * subject + first, deduction)
        now, later = (opened, closed) if first else (closed, opened)
        return [later._replace(basis=relaxation.save()), now]
