"""`fetch orlib`."""

from argparse import Namespace

from jobs.instances.fetch import fetch_orlib
from runner.console.exit_status import DONE


def main(options: Namespace) -> int:
    fetch_orlib(options.url)
    return DONE
