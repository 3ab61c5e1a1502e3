"""Looking into a campaign's folder, also while it runs."""

from collections import Counter

from runner.storage.folder import open_folder
from runner.storage.records import UNFINISHED
from runner.storage.state import runs_in


def state(out):
    with open_folder(out, must_exist=False) as folder:
        return folder.state() if folder.manifest.cases else None


def has_incumbents(out, count=1):
    found = state(out)
    return found and len(found.incumbents) >= count


def finished_runs(out):
    """Every finished run in any rank file, so a task that ran twice is here twice."""
    with open_folder(out, must_exist=False) as folder:
        runs = (
            [stored.run for rank_rows in folder.rows_by_rank() for stored in runs_in(rank_rows)]
            if folder.manifest.cases
            else []
        )
    return [run for run in runs if run.status not in UNFINISHED]


def times_run(out):
    return Counter(run.task for run in finished_runs(out))
