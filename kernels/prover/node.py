"""A node of the branch-and-bound tree, as the worker that holds it sees it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.certificates.piece import ROOT, OpenNode, packed, unpacked
from kernels.model import Case
from kernels.prover import Subtree
from kernels.prover.branching import Split
from kernels.prover.lp import FREE, Choices
from kernels.prover.separator import Row, group_row


@dataclass(eq=False, slots=True)
class Node:
    choices: Choices
    groups: tuple[tuple[int, ...], ...]
    """The groups of sites that are assumed to have a center."""
    depth: int
    share: float
    """An estimate of its share of the work of the whole tree."""
    received: Subtree | None = None
    """How it came, if it did not come from a split in this worker."""
    origin: tuple[Split, int] | None = None
    """The parent's split, and this node's side of it."""
    assumption: Row | None = None
    """The row of the last of `groups`, if that is the group of the parent's split."""
    basis: Any = None
    """The parent's basis, if other nodes are solved between the parent and this one."""
    is_root: bool = False
    """Whether its parent is in an earlier piece of the proof, or it has none."""

    @classmethod
    def of(cls, case: Case, subtree: Subtree) -> "Node":
        node, sites = subtree.node, case.distances.sites
        choices = np.where(unpacked(node.closed, sites), 0, FREE).astype(np.int8)
        choices[unpacked(node.centers, sites)] = choices[list(case.fixed)] = 1
        return cls(choices, node.groups, node.depth, node.share, subtree, is_root=True)

    def described(self) -> OpenNode:
        if self.depth == 0:
            return ROOT
        centers, closed = packed(self.choices == 1), packed(self.choices == 0)
        return OpenNode(self.depth, centers, closed, self.groups, self.share)

    def grouped(self) -> NDArray[np.bool_]:
        """Marks the sites of `groups`."""
        marks = np.zeros(len(self.choices), bool)
        marks[[site for group in self.groups for site in group]] = True
        return marks

    def children(self, choices: Choices, split: Split) -> tuple["Node", "Node"]:
        """The child with no center in the split's group, and the child with one, within `choices`."""
        closed, opened = (
            Node(choices.copy(), self.groups, self.depth + 1, self.share * share, origin=(split, value))
            for value, share in enumerate(split.shares)
        )
        closed.choices[split.group] = 0
        if len(split.group) == 1:
            opened.choices[split.leader] = 1
        else:
            opened.groups += (tuple(split.group.tolist()),)
            opened.assumption = group_row(opened.groups[-1], len(choices))
        return closed, opened
