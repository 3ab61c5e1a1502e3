"""Where an instance comes from, and how to read it."""

from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias


@dataclass(frozen=True)
class OrLibrary:
    """pmed1 to pmed40, from the data folder."""

    number: int
    first: int | None = None


@dataclass(frozen=True)
class TspLibrary:
    """A TSPLIB instance by name, from the data folder."""

    name: str
    decimals: int | None = None


@dataclass(frozen=True)
class RegularGraph:
    """A generated random regular graph."""

    n: int
    degree: int
    seed: int


@dataclass(frozen=True)
class File:
    """A user's file. Each field after `path` is also a config key, a `solve` flag and a `read` argument."""

    path: Path
    sites: Path | None = None
    site_distances: Path | None = None
    first: int | None = None
    decimals: int | None = None


Source: TypeAlias = OrLibrary | TspLibrary | RegularGraph | File
