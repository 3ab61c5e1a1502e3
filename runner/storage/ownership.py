"""Whose files are in an output folder. Only those that this program wrote there may be replaced."""

import os
from collections.abc import Iterable
from pathlib import Path

from jobs.errors import InputError
from runner.storage import layout
from runner.storage.manifest import Manifest

SOLVE = "solve"
"""The `launch` of an attempt that the `solve` command made."""

_RECORD = (layout.MANIFEST, layout.RESULTS, layout.RANKS, layout.ATTEMPTS)
_OF_BOTH = (layout.PAGE, layout.RUNS_CSV, layout.SUMMARY_CSV, *_RECORD)
_OF_SOLVE = (layout.ASSIGNMENT_CSV, layout.RESULT_JSON, layout.GEOJSON, layout.FEWER)


def refuse_to_overwrite(folder: Path, inputs: Iterable[Path], by_solve: bool) -> None:
    """Raise `InputError` if writing results to `folder` would destroy an input or other work."""
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder}: cannot be the output folder: it is a file")
    names = (*_OF_SOLVE, *_OF_BOTH) if by_solve else (layout.TABLES, *_OF_BOTH)
    taken = [name for name in names if _is_taken(folder / name)]
    paths = [path.resolve() for path in inputs]
    manifest = stored_manifest(folder)
    if clashes := [
        name for name in taken for path in paths if path.is_relative_to((folder / name).resolve())
    ]:
        cause = f"its {clashes[0]} {'holds' if (folder / clashes[0]).is_dir() else 'is'} an input"
    elif not taken or (is_from_solve(manifest) if by_solve else manifest or _has_results(folder)):
        return
    elif manifest or _has_results(folder):
        cause = "it holds a campaign's results"
    else:
        cause = f"its {taken[0]} was not written by {'`solve`' if by_solve else 'a campaign'}"
    raise InputError(f"{folder}: {cause}, and would be overwritten; choose another folder with --out")


def stored_manifest(folder: Path) -> Manifest | None:
    path = folder / layout.MANIFEST
    try:
        return Manifest.from_json(path.read_text("utf-8"), path)
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError):
        return None


def is_from_solve(manifest: Manifest | None) -> bool:
    return manifest is not None and {attempt["launch"] for attempt in manifest.attempts} == {SOLVE}


def _is_taken(path: Path) -> bool:
    if path.name in (layout.RANKS, layout.ATTEMPTS) and path.is_dir():
        return False  # files there are only ever added
    return any(path.iterdir()) if path.is_dir() and path.name == layout.TABLES else os.path.lexists(path)


def _has_results(folder: Path) -> bool:
    """Whether a folder whose manifest is lost is a campaign's all the same."""
    import h5py

    try:
        if layout.rank_files(folder):
            return True
        with h5py.File(folder / layout.RESULTS, "r", locking=False) as file:
            return "manifest" in file and "parts" in file
    except OSError:
        return False
