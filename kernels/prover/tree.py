"""Branch and cut for one question: do some p sites serve every client within a radius?"""

from collections.abc import Generator, Iterator, Sequence
from math import fsum

import numpy as np

from kernels.certificates.certificate import LEAF, Certificate
from kernels.certificates.piece import ROOT, OpenNode, Piece, Summary
from kernels.model import Case, Solution
from kernels.model.objective import evaluate
from kernels.prover import Subtree
from kernels.prover.branching import Branching
from kernels.prover.cutting import Cutter
from kernels.prover.deduction import Deduction, deduce, from_rows
from kernels.prover.lp import FREE, Choices, Optimum, exceeds
from kernels.prover.node import Node
from kernels.prover.recorder import Recorder
from kernels.prover.separator import Separator, group_row

MAX_PROOF_BYTES = 160 * 2**20
"""The most that a tree may record without handing over a piece."""


class Tree:
    """A depth-first search of some subtrees, at first of the whole tree.

    The steps so far can be taken out as a piece at any pause. A node stays on `stack` until it is closed or
    split, so the piece leaves open whichever node is being worked on.
    """

    def __init__(self, case: Case, radius: int) -> None:
        self.radius = radius
        """It may be lowered at any pause, since a row or a closed node stays valid at a smaller radius."""
        self.solution: Solution | None = None
        """The last solution found. The search goes on below its value."""
        self.nodes = 0
        self._case = case
        self._separator = Separator(case, radius)
        self._cutter = Cutter(case, self._separator)
        self._branching = Branching(case.distances.sites, case.p)
        self.take([Subtree(ROOT)])

    def take(self, subtrees: Sequence[Subtree]) -> None:
        """Drop the present nodes and their steps, and take up these. Call `steps` anew afterwards."""
        self.stack = [
            Node.of(self._case, each) for each in sorted(subtrees, key=lambda each: -each.node.share)
        ]
        self.recorder = Recorder(self._case.distances.sites)
        self._roots: list[OpenNode] = []

    @property
    def open_share(self) -> float:
        return fsum(node.share for node in self.stack)

    @property
    def is_whole(self) -> bool:
        """Whether the steps that it holds begin at the root."""
        return self._roots[0] == ROOT if self._roots else bool(self.stack) and self.stack[-1].depth == 0

    def steps(self) -> Iterator[None]:
        """Do the work, pausing every few milliseconds. It ends with nodes left only if memory runs out."""
        while self.stack:
            node = self.stack[-1]
            self._cutter.lower_radius(self.radius)
            step = yield from self._visit(node)
            if step is not None:
                self._record(node, *step)
            else:  # The node holds a solution, so it is solved again at a smaller radius.
                node.basis = node.assumption = node.origin = None
            if self.stack and (self.recorder.size > MAX_PROOF_BYTES or self._cutter.relaxation.is_full):
                return
            yield

    def finish(self) -> Solution | Certificate | None:
        """Work until the first solution or the whole proof. None if memory runs out."""
        for _ in self.steps():
            if self.solution is not None:
                return self.solution
        return None if self.stack else self.certificate()

    def certificate(self) -> Certificate:
        assert self.is_whole and not self.stack
        return self.recorder.certificate(self.radius + 1, "lp" if self.recorder.nodes == 1 else "tree")

    def piece(self, seconds: float) -> Piece:
        """Take out the steps since the last piece, of which there must be some."""
        nodes, opened = self.recorder.nodes, [node for node in reversed(self.stack) if not node.is_root]
        for node in opened:
            self.recorder.add_open_node()
            node.is_root = True
        summary = Summary(self.radius, tuple(self._roots), tuple(map(Node.described, opened)), nodes, seconds)
        steps = self.recorder.certificate(self.radius + 1, "piece")
        self.recorder, self._roots = Recorder(self._case.distances.sites), []
        return Piece(summary, steps)

    def give(self, node: Node) -> Subtree:
        """Give up a node that is not the top of the stack. The piece that opened it must be out."""
        assert node.is_root and node is not self.stack[-1]
        self.stack.remove(node)
        if node.received:
            return node.received
        return Subtree(node.described(), (self._cutter.hand_over(node.basis), self._branching.pseudocosts()))

    def _record(self, node: Node, deduction: Deduction, children: Sequence[Node]) -> None:
        branch = LEAF
        if children:
            first, opened = children[-1], max(children, key=lambda child: len(child.groups))
            assert first.origin is not None
            split, value = first.origin
            subject = (
                len(node.choices) + self.recorder.number(row) if (row := opened.assumption) else split.leader
            )
            branch = 2 * subject + value
        if node.is_root:
            self._roots.append(node.described())
        self.recorder.add_node(branch, deduction)
        self.stack[-1:] = children
        self.nodes += 1

    def _visit(self, node: Node) -> Generator[None, None, tuple[Deduction, Sequence[Node]] | None]:
        """A node's deduction and its children, the first one last. None if a solution turns up."""
        p = self._case.p
        yield from self._load_node(node)
        counted = from_rows(node.choices, p, [])
        if counted.choices is None:
            return counted, ()
        if FREE not in counted.choices:
            return (yield from self._check_only_solution(node, counted.choices))
        optimum = yield from self._cutter.bound(node.choices, is_root=node.depth == 0)
        deduction = deduce(node.choices, p, self._cutter.relaxation, optimum)
        if deduction.choices is not None and exceeds(optimum.value, p):  # the duals do not bear the value out
            self._cutter.relaxation.start_afresh(node.choices)
            optimum = yield from self._cutter.bound(node.choices, is_root=node.depth == 0)
            deduction = deduce(node.choices, p, self._cutter.relaxation, optimum)
        if self._cutter.centers is not None:
            self._note_solution(self._cutter.centers)
            return None
        if node.origin:
            self._branching.learn(*node.origin, optimum.value)
        if deduction.choices is None:
            return deduction, ()
        if np.count_nonzero(deduction.choices != node.choices) < np.count_nonzero(node.choices == FREE) / 3:
            deduction = counted  # too little gain for the room that it takes in the proof
        assert deduction.choices is not None
        return deduction, (yield from self._split(node, optimum, deduction.choices))

    def _load_node(self, node: Node) -> Iterator[None]:
        """Set the relaxation up for a node."""
        if node.received is None or node.depth == 0:
            yield from self._cutter.relaxation.start(node.choices, node.basis, node.assumption)
            return
        snapshot = None
        if node.received.warm_start is not None:
            snapshot, pseudocosts = node.received.warm_start
            self.radius = min(self.radius, snapshot.radius)  # its rows may not hold at a larger one
            self._branching.adopt(pseudocosts)
        assumptions = [group_row(group, len(node.choices)) for group in node.groups]
        self._cutter.lower_radius(self.radius)
        yield from self._cutter.take_over(node.choices, assumptions, snapshot)

    def _check_only_solution(
        self, node: Node, centers: Choices
    ) -> Generator[None, None, tuple[Deduction, Sequence[Node]] | None]:
        """Deal with a node that holds a single choice of centers. This does not rely on the relaxation."""
        rows = yield from self._separator.violated(centers.astype(float), 0.5, 1)
        if not rows:
            self._note_solution(np.flatnonzero(centers).tolist())
            return None
        deduction = from_rows(node.choices, self._case.p, rows)
        assert deduction.choices is None
        return deduction, ()

    def _note_solution(self, centers: Sequence[int]) -> None:
        self.solution, self._cutter.centers = evaluate(self._case, centers), None
        if self.solution.value > self._separator.radius:
            raise RuntimeError("the separator passed a solution that the objective rejects")
        self.radius = min(self.radius, self.solution.value - 1)

    def _split(self, node: Node, optimum: Optimum, choices: Choices) -> Generator[None, None, Sequence[Node]]:
        if not self._cutter.is_past_root:
            yield from self._cutter.leave_root(choices)
            optimum = yield from self._cutter.relaxation.solve()
        relaxation = self._cutter.relaxation
        if exceeds(optimum.value, self._case.p):  # a solve that was cut short leaves no basis to go on from
            relaxation.start_afresh(choices)
        yield from relaxation.start(choices, None)
        split, first = yield from self._branching.choose(relaxation, optimum, choices, node.grouped())
        children = node.children(choices, split)
        children[1 - first].basis = relaxation.save()
        return children[1 - first], children[first]
