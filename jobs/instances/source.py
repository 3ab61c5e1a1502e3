"""Where an instance comes from, and how to read it."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, TypeAlias

from kernels.files.home import user_path

Format: TypeAlias = Literal["points", "matrix", "pairs", "edges", "orlib", "tsplib"]
Labels: TypeAlias = Literal["both", "rows", "columns", "none"]
DecimalMark: TypeAlias = Literal["point", "comma"]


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
    sites: Path | None = field(
        default=None, metadata={"help": "candidate sites: a table of points, or a list of IDs"}
    )
    site_distances: Path | None = field(
        default=None, metadata={"help": "site-to-site distances, which pncp needs"}
    )
    site_matrix: bool | None = field(
        default=None, metadata={"help": "whether to keep the distances between more than 5,000 sites"}
    )
    weights: str | Path | None = field(
        default=None, metadata={"help": "multiply each client's cost by this column, or by a file's numbers"}
    )
    weights_column: str | None = field(default=None, metadata={"help": "the column of the weights' file"})
    first: int | None = field(default=None, metadata={"help": "keep only the first N places"})
    decimals: int | None = field(
        default=None, metadata={"help": "round distances to this many decimals (default: all that fit)"}
    )
    format: Format | None = field(
        default=None, metadata={"help": "what the file holds (default: recognised by content)"}
    )
    sheet: str | None = field(default=None, metadata={"help": "the sheet of a workbook, by name or number"})
    sites_sheet: str | None = field(default=None, metadata={"help": "the sheet of the sites' workbook"})
    site_distances_sheet: str | None = field(
        default=None, metadata={"help": "the sheet of the site distances' workbook"}
    )
    columns: str | None = field(
        default=None, metadata={"help": "which column is which, as in id=Name,x=East,y=North"}
    )
    labels: Labels | None = field(default=None, metadata={"help": "where a matrix has its IDs"})
    directed: bool | None = field(
        default=None, metadata={"help": "whether each edge or pair holds one way only"}
    )
    decimal_mark: DecimalMark | None = field(
        default=None, metadata={"help": "whether 1.5 or 1,5 is one and a half"}
    )
    encoding: str | None = field(
        default=None, metadata={"help": "the code page of text that is not Unicode, such as cp1250"}
    )
    no_route: str | None = field(
        default=None, metadata={"help": "the cells that mean no route, as in 0 or blank,9999; or none"}
    )
    leave_out: str | None = field(
        default=None,
        metadata={"help": "the IDs in a matrix that are no places; dead-ends in a network; or none"},
    )


Source: TypeAlias = OrLibrary | TspLibrary | RegularGraph | File


def column_or_file(weights: str | Path, folder: Path = Path()) -> str | Path:
    """Text is a column's heading, unless it has a suffix or a folder, and there is such a file."""
    path = folder / user_path(weights)
    is_file = ("/" in str(weights) or path.suffix) and os.path.isfile(path)  # noqa: PTH113 - never raises
    return path if is_file or isinstance(weights, Path) else weights
