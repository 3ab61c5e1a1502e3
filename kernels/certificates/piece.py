"""A part of a branch-and-bound tree, which can be stored and checked without the other parts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kernels.certificates.certificate import Certificate, Integers, InvalidProof, stored_integers

_MICROSECONDS, _SHARE_UNIT = 10**6, 2**62


@dataclass(frozen=True, slots=True)
class OpenNode:
    """An unexplored subtree: the solutions that lie within a box. A node is known by its depth and box."""

    depth: int = 0
    centers: bytes = b""
    """The sites that are centers, as `packed` gives them. A case's fixed sites are centers in any case."""
    closed: bytes = b""
    """The sites that are not centers."""
    groups: tuple[tuple[int, ...], ...] = ()
    """Each of these groups of sites has a center. They are in the order of the branches that assumed them."""
    share: float = field(default=1.0, compare=False)
    """An estimate of its part in the work of the whole tree. No proof depends on it."""


ROOT = OpenNode()


def packed(sites: NDArray[np.bool_]) -> bytes:
    """A set of sites as a bit per site, without the zero bytes at the end."""
    return np.packbits(sites).tobytes().rstrip(b"\0")


def unpacked(bits: bytes, sites: int) -> NDArray[np.bool_]:
    """The inverse of `packed`."""
    return np.unpackbits(np.frombuffer(bits + b"\0", np.uint8), count=sites).astype(bool)


@dataclass(frozen=True)
class Summary:
    """What a piece proves: within `radius`, the `roots` hold no solution outside the nodes `opened`.

    The search is depth first, so all roots but the last are closed, and `opened` lies under the last.
    """

    radius: int
    roots: tuple[OpenNode, ...]
    opened: tuple[OpenNode, ...]
    nodes: int = field(default=0, compare=False)
    seconds: float = field(default=0.0, compare=False)
    """The processor time that the piece took."""

    def __post_init__(self) -> None:
        # Since the depth rises along every path, no set of pieces can close each other's nodes in a circle.
        if not self.roots or any(node.depth <= self.roots[-1].depth for node in self.opened):
            raise InvalidProof("a piece has no root, or leaves a node open that is not below its root")

    def to_array(self) -> NDArray[np.int64]:
        numbers = [self.radius, self.nodes, round(self.seconds * _MICROSECONDS)]
        numbers += [len(self.roots), len(self.opened)]
        for node in self.roots + self.opened:
            numbers += [node.depth, round(node.share * _SHARE_UNIT), len(node.groups)]
            for run in (_words(node.centers), _words(node.closed), *node.groups):
                numbers += [len(run), *run]
        return np.array(numbers, np.int64)

    @classmethod
    def from_array(cls, array: Any) -> "Summary":
        """The inverse of `to_array`. Raises `InvalidProof` if the array cannot be a summary."""
        numbers = iter(stored_integers({"summary": array}, "summary").astype(np.int64).tolist())
        try:
            radius, nodes, microseconds, roots, opened = islice(numbers, 5)
            parts = [tuple(_read_node(numbers) for _ in range(count)) for count in (roots, opened)]
            if next(numbers, None) is not None:
                raise ValueError("it is too long")
        except ValueError as error:
            raise InvalidProof("the summary of a piece is damaged") from error
        return cls(radius, parts[0], parts[1], nodes, microseconds / _MICROSECONDS)


@dataclass(frozen=True, eq=False)
class Piece:
    summary: Summary
    steps: Certificate
    """Of the kind `piece`. Its nodes are the subtree of each root in turn."""

    def to_arrays(self) -> dict[str, Integers]:
        return {"summary": self.summary.to_array(), **self.steps.to_arrays()}

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, Any]) -> "Piece":
        """The inverse of `to_arrays`. Raises `InvalidProof` if the arrays cannot be a piece."""
        return cls(Summary.from_array(stored_integers(arrays, "summary")), Certificate.from_arrays(arrays))


def _words(bits: bytes) -> list[int]:
    return list(np.frombuffer(bits + bytes(-len(bits) % 8), "<i8").tolist())


def _read_node(numbers: Iterator[int]) -> OpenNode:
    depth, share, groups = islice(numbers, 3)
    centers, closed = (np.array(_read_run(numbers), "<i8").tobytes().rstrip(b"\0") for _ in range(2))
    runs = tuple(_read_run(numbers) for _ in range(groups))
    return OpenNode(depth, centers, closed, runs, min(1.0, max(0.0, share / _SHARE_UNIT)))


def _read_run(numbers: Iterator[int]) -> tuple[int, ...]:
    (length,) = islice(numbers, 1)
    run = tuple(islice(numbers, length))
    if len(run) != length:
        raise ValueError("it is too short")
    return run
