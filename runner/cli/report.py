"""`report DIR`."""

from argparse import Namespace
from pathlib import Path

from runner.console.exit_status import DONE, complain
from runner.report import report
from runner.results.merge import merge
from runner.storage import layout


def main(options: Namespace) -> int:
    if _needs_merge(options.folder):
        for warning in merge(options.folder):
            complain(warning, "warning")
    report(options.folder)
    return DONE


def _needs_merge(folder: Path) -> bool:
    results = folder / layout.RESULTS
    if not results.exists():
        return True
    sources = [*layout.rank_files(folder).values(), *folder.glob(layout.MANIFEST)]
    return any(source.stat().st_mtime_ns > results.stat().st_mtime_ns for source in sources)
