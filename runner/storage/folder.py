"""Reading all that a campaign's folder holds."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from jobs.errors import InputError
from runner.storage import layout
from runner.storage.layout import Origin
from runner.storage.manifest import Manifest
from runner.storage.merged import DamagedResultsError, Merged, open_merged, reading
from runner.storage.rank_reader import read_rank_file
from runner.storage.rank_rows import RankRows
from runner.storage.state import StoredState


class Folder:
    """The rank files are the record. An earlier merge stands in for what has been lost from them since."""

    def __init__(self, path: Path, merged: Merged | None, warnings: list[str]) -> None:
        self.path = path
        self.warnings = warnings
        self._merged = merged
        self._files = layout.rank_files(path)
        self.manifest = self._read_manifest()

    def parts(self) -> Iterator[RankRows]:
        for origin in sorted({*self._files, *(self._merged.origins if self._merged else ())}):
            part = self._part(origin)
            if part.damage:
                self.warnings.append(f"{origin.path(self.path)} {part.damage}")
            if not np.isin(
                np.append(part.runs["case"], part.solutions["case"]), list(self.manifest.cases)
            ).all():
                raise InputError(
                    f"{origin.path(self.path)} holds results of cases that {layout.MANIFEST} does not list: "
                    "run the campaign's own config on this folder, or move the file out if it is another's"
                )
            yield part

    def state(self) -> StoredState:
        state = StoredState()
        for part in self.parts():
            state.add(part)
        return state

    def _part(self, origin: Origin) -> RankRows:
        part = read_rank_file(self._files[origin], origin) if origin in self._files else None
        merged = self._merged
        if part and not (merged and origin in merged.origins and merged.extent(origin) > part.extent()):
            return part
        assert merged
        with reading(self.path / layout.RESULTS):
            kept = merged.part(origin)
        kept.damage = f"is {'damaged' if part else 'missing'}; its rows are kept from the earlier merge"
        return kept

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
