"""`report DIR`."""

from argparse import Namespace

from runner.console.exit_status import DONE, complain
from runner.report import report
from runner.results.merge import merge
from runner.storage.folder import needs_merge


def main(options: Namespace) -> int:
    if needs_merge(options.folder):
        for warning in merge(options.folder):
            complain(warning, "warning")
    report(options.folder)
    return DONE
