"""The merge: from the rank files to `results.h5`, `runs.csv` and `summary.csv`, one rank file at a time."""

from collections.abc import Mapping
from pathlib import Path

import h5py

from jobs.instances.instance import Instance
from kernels.files.atomic import replacing
from runner.results.checking import check_state
from runner.results.sheets import runs_csv, summary_csv
from runner.results.tables import case_results, run_results
from runner.storage import layout
from runner.storage.folder import open_folder
from runner.storage.merged_writer import MergedWriter
from runner.storage.state import StoredState
from runner.storage.writing import explained, write_text


def merge(path: Path, instances: Mapping[str, Instance] | None = None) -> list[str]:
    """Returns warnings about damaged files. Rank files are only read."""
    state = StoredState()
    # HDF5 does not recover from a failed write, so it writes through a Python file, whose errors are clean.
    with (
        open_folder(path) as folder,
        explained(path / layout.RESULTS),
        replacing(path / layout.RESULTS) as temporary,
        temporary.open("w+b") as raw,
        h5py.File(raw, "w") as file,
    ):
        writer = MergedWriter(file)
        for rank_rows in folder.rows_by_rank():
            state.add(rank_rows)
            writer.add(rank_rows)
        highest = {key: certificates[-1] for key, certificates in state.certificates.items()}
        check_state(state, folder.manifest, instances)
        # A certificate that does not hold is kept where no other does, so that `verify` can say why.
        holding = {key: certificates[-1] for key, certificates in state.certificates.items() if certificates}
        kept = highest | {key: each for key, each in holding.items() if key not in state.unchecked}
        writer.finish(folder.manifest.to_json(path), kept, state)
    write_text(path / layout.RUNS_CSV, runs_csv(list(run_results(folder.manifest, state))))
    write_text(path / layout.SUMMARY_CSV, summary_csv(case_results(folder.manifest, state)))
    return folder.warnings + state.warnings
