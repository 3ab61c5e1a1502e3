"""Where the benchmark files are."""

import os
from pathlib import Path

from jobs.errors import InputError
from kernels.files.cache_home import user_cache

ORLIB_NUMBERS = range(1, 41)


def data_folder() -> Path:
    return Path(os.environ.get("PCENTER_DATA") or user_cache()).expanduser()


def orlib_path(number: int) -> Path:
    return data_folder() / "orlib" / f"pmed{number}.txt"


def find_orlib(number: int) -> Path:
    if number not in ORLIB_NUMBERS:
        raise InputError(f"OR-Library has pmed1 to pmed40, and no pmed{number}")
    return _existing(orlib_path(number), "download it with `python -m runner fetch orlib`")


def find_tsplib(name: str) -> Path:
    return _existing(
        data_folder() / "tsplib" / f"{name.removesuffix('.tsp')}.tsp", "put the TSPLIB file there"
    )


def _existing(path: Path, fix: str) -> Path:
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises in a folder that may not be read.
        raise InputError(
            f"{path}: no such file; {fix}, or set PCENTER_DATA to the folder with {path.parent.name}/"
        )
    return path
