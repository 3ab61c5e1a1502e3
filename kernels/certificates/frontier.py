"""Fitting the pieces of a proof together, from their summaries alone."""

from collections.abc import Iterable, Set
from math import fsum
from typing import NamedTuple

from kernels.certificates.certificate import InvalidProof
from kernels.certificates.piece import ROOT, OpenNode, Summary


class _Expansion(NamedTuple):
    """A piece's account of one of its roots: it holds no solution outside `children`."""

    summary: Summary
    children: tuple[OpenNode, ...]


class Frontier:
    """The nodes of a case's tree that are still open, given its pieces in any order.

    Kills leave orphans, whose parent piece was lost, and nodes that were expanded twice. Orphans are ignored
    until their parent arrives. Of several expansions of a node, the one that leaves the least open is used.
    Pieces for a radius below `radius` are ignored, since they cannot prove the bound `radius + 1`.
    """

    def __init__(self, summaries: Iterable[Summary] = (), radius: int = -1) -> None:
        self._radius = radius
        self._expansions: dict[OpenNode, list[_Expansion]] = {}
        self._open = {ROOT}
        self._used: dict[Summary, None] = {}
        self._seconds = 0.0
        self._is_stale = False
        for summary in summaries:
            self.add(summary)

    def add(self, summary: Summary) -> None:
        if summary.radius < self._radius:
            return
        follows_on = self._open.issuperset(summary.roots) and not any(
            node in self._expansions for node in summary.opened
        )
        for index, root in enumerate(summary.roots, 1):
            children = summary.opened if index == len(summary.roots) else ()
            self._expansions.setdefault(root, []).append(_Expansion(summary, children))
        if follows_on and not self._is_stale:
            self._open.difference_update(summary.roots)
            self._open.update(summary.opened)
            self._used[summary] = None
            self._seconds += summary.seconds
        else:
            self._is_stale = True

    @property
    def open(self) -> Set[OpenNode]:
        self._refresh()
        return self._open

    @property
    def pieces(self) -> list[Summary]:
        """The pieces that belong to the proof."""
        self._refresh()
        return list(self._used)

    @property
    def lower_bound(self) -> int | None:
        """What the pieces prove if each is valid. None while a node is open."""
        return None if self.open else 1 + min(summary.radius for summary in self._used)

    @property
    def progress(self) -> float:
        """An estimate of the part of the work that is done, from 0 to 1."""
        return max(0.0, 1 - fsum(node.share for node in self.open))

    @property
    def seconds(self) -> float:
        """The processor time of the pieces that belong to the proof."""
        self._refresh()
        return self._seconds

    @property
    def seconds_left(self) -> float | None:
        """An estimate of the processor time that is still needed. None if too little is done to tell."""
        progress = self.progress
        return self.seconds * (1 - progress) / progress if progress > 1e-12 else None

    def _refresh(self) -> None:
        """Choose each node's best expansion, deepest nodes first, and follow those choices from the root."""
        if not self._is_stale:
            return
        best: dict[OpenNode, _Expansion] = {}
        left: dict[OpenNode, float] = {}

        def share_left(expansion: _Expansion) -> float:
            # The constant keeps the sum above 0 while anything is open, whatever the estimates are.
            return sum(left.get(child, child.share + 1e-30) for child in expansion.children)

        for node in sorted(self._expansions, key=lambda node: -node.depth):
            best[node] = min(self._expansions[node], key=lambda one: (share_left(one), _order(one.summary)))
            left[node] = share_left(best[node])
        self._open, self._used, pending, seen = set(), {}, [ROOT], set()
        while pending:
            node = pending.pop()
            if node not in best:
                self._open.add(node)
            elif node not in seen:
                seen.add(node)
                self._used[best[node].summary] = None
                pending += best[node].children
        self._seconds, self._is_stale = sum(summary.seconds for summary in self._used), False


def _order(summary: Summary) -> tuple[int, int, int]:
    """Breaks ties in a way that does not depend on the order in which the pieces came."""
    depths = tuple(node.depth for node in summary.roots + summary.opened)
    return -summary.radius, -len(summary.roots), hash((depths, summary.nodes, round(summary.seconds * 1e6)))


def proved_bound(summaries: Iterable[Summary]) -> int:
    """The bound that valid pieces prove together. Raises `InvalidProof` unless they are exactly one tree."""
    given = list(summaries)
    if len(set(given)) < len(given):
        raise InvalidProof("a piece of the proof is repeated")
    frontier = Frontier(given)
    if frontier.lower_bound is None:
        depth = min(node.depth for node in frontier.open)
        raise InvalidProof(f"a piece of the proof is missing: nothing closes a node at depth {depth}")
    if len(frontier.pieces) < len(given):
        raise InvalidProof("a piece is foreign: it is no part of the proof's tree")
    return frontier.lower_bound
