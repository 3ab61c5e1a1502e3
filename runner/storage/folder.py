"""Reading all that a campaign's folder holds."""

import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache, partial
from pathlib import Path

import numpy as np

from jobs.errors import InputError
from runner.storage import layout
from runner.storage.layout import Origin
from runner.storage.lock import is_running
from runner.storage.manifest import Manifest
from runner.storage.merged import DamagedResultsError, Merged, open_merged, reading
from runner.storage.rank_reader import read_rank_file
from runner.storage.rank_rows import RankRows
from runner.storage.state import StoredState

_PAUSES = (0.5, 1, 2, 4, 8, 16)
"""In sum, as long as NFS caches a folder by default."""


class Folder:
    """The rank files are the record. An earlier merge stands in for what has been lost from them since."""

    def __init__(self, path: Path, merged: Merged | None, warnings: list[str]) -> None:
        self.path = path
        self.warnings = warnings
        self._merged = merged
        self._files = layout.rank_files(path)
        self.manifest = self._read_manifest()
        # A network file system's listing may be stale, so files that must be there are also sought by name.
        reported = self.manifest.reported_runs()
        self._files |= {origin: origin.path(path) for origin in reported if origin.path(path).exists()}
        self._is_running = cache(partial(is_running, path))

    def rows_by_rank(self) -> Iterator[RankRows]:
        stored_runs = {}
        for origin in sorted({*self._files, *(self._merged.origins if self._merged else ())}):
            rank_rows = self._rows_of(origin)
            stored_runs[origin] = len(rank_rows.runs)
            if rank_rows.damage:
                self.warnings.append(f"{origin.path(self.path)} {rank_rows.damage}")
            if not np.isin(
                np.append(rank_rows.runs["case"], rank_rows.solutions["case"]), list(self.manifest.cases)
            ).all():
                raise InputError(
                    f"{origin.path(self.path)} holds results of cases that {layout.MANIFEST} does not list: "
                    "run the campaign's own config on this folder, or move the file out if it is another's"
                )
            yield rank_rows
        if missing := self.manifest.missing_runs(stored_runs):
            self.warnings.append(f"{self.path}: {missing}")

    def state(self) -> StoredState:
        state = StoredState()
        for rank_rows in self.rows_by_rank():
            state.add(rank_rows)
        return state

    def _rows_of(self, origin: Origin) -> RankRows:
        rank_rows = self._read(origin) if origin in self._files else None
        merged = self._merged
        if rank_rows and not (
            merged and origin in merged.origins and merged.extent(origin) > rank_rows.extent()
        ):
            return rank_rows
        assert merged
        with reading(self.path / layout.RESULTS):
            kept = merged.rows_of(origin)
        kept.damage = f"is {'damaged' if rank_rows else 'missing'}; its rows are kept from the earlier merge"
        return kept

    def _read(self, origin: Origin) -> RankRows:
        """Over NFS a growing file may look damaged to HDF5. Its whole rows are found all the same."""
        rank_rows = read_rank_file(self._files[origin], origin)
        if rank_rows.damage and self._is_running(origin.attempt):
            rank_rows.damage = ""
        elif rank_rows.damage:  # its writer may have ended a moment ago
            rank_rows = read_rank_file(self._files[origin], origin)
        return rank_rows

    def _read_manifest(self) -> Manifest:
        path = self.path / layout.MANIFEST
        try:
            return Manifest.from_json(path.read_text(encoding="utf-8"), path)
        except InputError:
            raise
        except (OSError, ValueError, LookupError, TypeError):
            if self._merged or self._files:
                self.warnings.append(f"{path} is missing or damaged")
            return self._merged.manifest if self._merged else Manifest()


@contextmanager
def open_folder(path: Path, must_exist: bool = True) -> Iterator[Folder]:
    with ExitStack() as stack:
        merged, warnings = None, []
        if (path / layout.RESULTS).exists():
            try:
                merged = stack.enter_context(open_merged(path))
            except DamagedResultsError:
                warnings.append(
                    f"{path / layout.RESULTS} is damaged; a merge makes it again from the rank files"
                )
        folder = Folder(path, merged, warnings)
        if must_exist and not folder.manifest.cases:
            raise InputError(f"{path}: not a campaign's folder: it has no readable {layout.MANIFEST}")
        yield folder


def await_reported_runs(path: Path, manifest: Manifest) -> str | None:
    """Wait until the rank files show every run that was reported. If they never do, says what is missing."""
    stored_runs = dict.fromkeys(reported := manifest.reported_runs(), 0)
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        layout.rank_files(path)  # opening a folder makes NFS look at it afresh
        for origin, runs in reported.items():
            if stored_runs[origin] < runs and origin.path(path).exists():
                stored_runs[origin] = len(read_rank_file(origin.path(path), origin).runs)
        if not (missing := manifest.missing_runs(stored_runs)):
            break
    return missing


def needs_merge(path: Path) -> bool:
    """Whether there is anything newer than `results.h5`, as after a job that was killed."""
    results = path / layout.RESULTS
    if not results.exists():
        return True
    sources = [*layout.rank_files(path).values(), *path.glob(layout.MANIFEST)]
    return any(source.stat().st_mtime_ns > results.stat().st_mtime_ns for source in sources)
