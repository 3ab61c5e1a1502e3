"""One proof on many ranks: which rank has which open nodes, and which rank is asked to give some away."""

from collections.abc import Iterable
from heapq import nlargest

from kernels.certificates.frontier import Frontier
from kernels.certificates.piece import OpenNode, Summary
from kernels.prover import Subtree


class SharedProof:
    """Every open node of the frontier is either free or owned by one rank."""

    def __init__(self, stored: Iterable[Summary] = ()) -> None:
        self.frontier = Frontier(stored)
        self.lead: int | None = None
        """The rank of the prover task. Other ranks help only while it runs."""
        self.lead_is_waiting = False
        self.has_room = True
        """False once a helper has run out of memory, as the next one would."""
        self.free = {node: Subtree(node) for node in self.frontier.open}
        self._owned: dict[int, set[OpenNode]] = {}
        self._asked: set[int] = set()

    def take(self, rank: int) -> Subtree | None:
        """Hand the largest free subtree to a rank."""
        if not self.free:
            return None
        node = max(self.free, key=lambda node: node.share)
        self._owned[rank] = {node}
        return self.free.pop(node)

    def stored(self, rank: int, summary: Summary) -> None:
        self.frontier.add(summary)
        self._owned[rank].difference_update(summary.roots)
        self._owned[rank].update(summary.opened)

    def gave(self, rank: int, subtree: Subtree) -> None:
        self._asked.discard(rank)
        self._owned[rank].discard(subtree.node)
        self.free[subtree.node] = subtree

    def release(self, rank: int) -> None:
        """The rank has stopped work on its nodes, so those that are still open become free."""
        self._asked.discard(rank)
        self.free |= {node: Subtree(node) for node in self._owned.pop(rank, ()) if node in self.frontier.open}

    def ranks_to_ask(self, idle: int) -> list[int]:
        """Those that should each give a subtree away, with `idle` ranks waiting: the ones with most left."""
        lacking = idle + self.lead_is_waiting - len(self.free) - len(self._asked)
        if lacking <= 0 or not self.has_room:
            return []
        ranks = nlargest(lacking, self._owned.keys() - self._asked, key=self._share_of)
        self._asked.update(ranks)
        return ranks

    def _share_of(self, rank: int) -> float:
        return sum(node.share for node in self._owned[rank])
