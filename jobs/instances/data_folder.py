"""Where the benchmark files are."""

import os
from pathlib import Path

from jobs.errors import InputError
from jobs.program import program_name
from kernels.files.cache_home import user_cache
from kernels.files.home import user_path

ORLIB_NUMBERS = range(1, 41)


def data_folder() -> Path:
    return user_path(os.environ.get("PCENTER_DATA") or user_cache())


def orlib_path(number: int) -> Path:
    return data_folder() / "orlib" / f"pmed{number}.txt"


def find_orlib(number: int) -> Path:
    if number not in ORLIB_NUMBERS:
        raise InputError(f"OR-Library has pmed1 to pmed40, and no pmed{number}")
    return _existing(orlib_path(number), "orlib")


def find_tsplib(name: str) -> Path:
    """The file may be packed, as TSPLIB hands it out."""
    stem = name.removesuffix(".tsp")
    plain, packed = (data_folder() / "tsplib" / f"{stem}.{ending}" for ending in ("tsp", "tsp.gz"))
    return packed if _exists(packed) and not _exists(plain) else _existing(plain, "tsplib")


def _exists(path: Path) -> bool:
    return os.path.exists(path)  # noqa: PTH110 - Path.exists raises in a folder that may not be read.


def _existing(path: Path, collection: str) -> Path:
    if not _exists(path):
        raise InputError(
            f"{path}: no such file; download it with `{program_name()} fetch {collection}`, "
            f"or set PCENTER_DATA to the folder with {collection}/"
        )
    return path
