"""Recording a real branch-and-bound tree with the time of every node, and playing it back."""

import pickle
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from math import fsum
from statistics import fmean, median
from types import SimpleNamespace
from typing import Any

import numpy as np

from kernels.certificates.piece import ROOT, OpenNode, Summary
from kernels.checker import check_piece
from kernels.model import Case
from kernels.prover import Subtree, warm_up
from kernels.prover.tree import Tree

_PIECE_NODES = (1, 4, 16, 64, 256, 4096)
"""Pieces are cut at these sizes in turn, since a small one costs more per node to check."""


@dataclass
class Recording:
    """Nodes are numbered from the root, 0. All times are processor seconds."""

    seconds: list[float] = field(default_factory=lambda: [0.0])
    shares: list[float] = field(default_factory=lambda: [1.0])
    children: list[list[int]] = field(default_factory=lambda: [[]])
    pieces: dict[int, list[float]] = field(default_factory=dict)
    """By its number of nodes, the times that making and checking a piece took."""
    set_up: float = 0.0
    """For a worker's first subtree of the case."""
    take_over: float = 0.0
    """For loading the rows and basis of a subtree from another worker."""
    subtree_bytes: int = 0

    def piece_seconds(self, nodes: int) -> float:
        sizes = sorted(self.pieces)
        times = [fmean(self.pieces[size]) for size in sizes]
        return float(np.interp(nodes, sizes, times)) * max(1.0, nodes / sizes[-1])


def record(case: Case, optimum: int) -> Recording:
    """The tree that proves the optimum, on one worker."""
    warm_up(case.problem)
    recording, tree, pieces = Recording(), Tree(case, optimum - 1), 0
    numbers, top, depth = {tree.stack[0]: 0}, tree.stack[0], 1
    began = time.thread_time()
    for _ in tree.steps():
        recording.seconds[numbers[top]] += time.thread_time() - began
        if top not in tree.stack[depth - 1 : depth]:
            parent = numbers.pop(top)
            for child in tree.stack[depth - 1 :]:
                numbers[child] = len(recording.seconds)
                recording.children[parent].append(numbers[child])
                recording.seconds.append(0.0)
                recording.shares.append(child.share)
                recording.children.append([])
        if (nodes := tree.recorder.nodes) == _PIECE_NODES[pieces % len(_PIECE_NODES)]:
            began, pieces = time.thread_time(), pieces + 1
            check_piece(case, tree.piece(0.0))
            recording.pieces.setdefault(nodes, []).append(time.thread_time() - began)
        if tree.stack:
            top, depth, began = tree.stack[-1], len(tree.stack), time.thread_time()
    assert not tree.stack and tree.solution is None, "the value is not optimal, or memory ran out"
    _time_hand_over(case, optimum, recording)
    return recording


def _time_hand_over(case: Case, optimum: int, recording: Recording) -> None:
    giver = Tree(case, optimum - 1)
    for _ in giver.steps():
        if len(giver.stack) > 6 or (giver.nodes > len(recording.seconds) / 3 and len(giver.stack) > 1):
            break
    if giver.stack:
        giver.piece(0.0)
    began = time.thread_time()
    taker, times = Tree(case, optimum - 1), []
    recording.set_up = time.thread_time() - began
    for node in giver.stack[:-1]:
        began, message = time.thread_time(), pickle.dumps(giver.give(node))
        taker.take([pickle.loads(message)])
        list(taker._load_node(taker.stack[-1]))
        times.append(time.thread_time() - began)
        recording.subtree_bytes = max(recording.subtree_bytes, len(message))
    if times:
        recording.take_over = median(times)
        recording.set_up += max(0.0, times[0] - recording.take_over)


@dataclass(eq=False)
class _Node:
    number: int
    depth: int
    share: float
    is_root: bool = False

    def described(self) -> OpenNode:
        return OpenNode(self.depth, groups=((self.number,),), share=self.share) if self.depth else ROOT


class ReplayedTree:
    """Stands in for `Tree`. In place of solving a node, it passes the node's recorded time to `spend`."""

    solution, nodes = None, 0

    def __init__(self, recording: Recording, spend: Callable[[float], None], case: Case, radius: int) -> None:
        self.radius, self._recording, self._spend = radius, recording, spend
        spend(recording.set_up)
        self.take([Subtree(ROOT)])

    def take(self, subtrees: Sequence[Subtree]) -> None:
        ((node, _),) = subtrees
        self.stack = [_Node(node.groups[0][0] if node.depth else 0, node.depth, node.share, is_root=True)]
        self.recorder = SimpleNamespace(nodes=0, size=0)
        self._roots: list[OpenNode] = []
        self._spend(self._recording.take_over if node.depth else 0.0)

    @property
    def open_share(self) -> float:
        return fsum(node.share for node in self.stack)

    @property
    def is_whole(self) -> bool:
        return self._roots[0] == ROOT if self._roots else bool(self.stack) and self.stack[-1].depth == 0

    def steps(self) -> Iterator[None]:
        recording = self._recording
        while self.stack:
            node = self.stack[-1]
            pauses, rest = divmod(recording.seconds[node.number], 0.005)  # as often as a real tree pauses
            for _ in range(int(pauses)):
                self._spend(0.005)
                yield
            self._spend(rest)
            self._roots += [node.described()] * node.is_root
            self.nodes, self.recorder.nodes = self.nodes + 1, self.recorder.nodes + 1
            children = recording.children[node.number]
            self.stack[-1:] = [_Node(each, node.depth + 1, recording.shares[each]) for each in children]
            yield

    def piece(self, seconds: float) -> Any:
        opened = [node for node in reversed(self.stack) if not node.is_root]
        for node in opened:
            node.is_root = True
        nodes, roots = self.recorder.nodes, tuple(self._roots)
        self.recorder.nodes, self._roots = 0, []
        self._spend(self._recording.piece_seconds(nodes))
        summary = Summary(self.radius, roots, tuple(map(_Node.described, opened)), nodes, seconds)
        return SimpleNamespace(summary=summary, to_arrays=dict)

    def certificate(self) -> Any:
        self._spend(self._recording.piece_seconds(self.recorder.nodes))
        return SimpleNamespace(lower_bound=self.radius + 1, to_arrays=dict)

    def give(self, node: _Node) -> Subtree:
        self.stack.remove(node)
        return Subtree(node.described(), bytes(self._recording.subtree_bytes))
